package dev.netmoor.actuators.files;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Finds the name servers that a container's outside names go to. Each call reads the files afresh. */
public final class UpstreamServers {
    private static final Path OF_HOST = Path.of("/etc/resolv.conf");

    /** The servers behind the stub of systemd-resolved, which Docker gives to containers on the default bridge too. */
    private static final Path OF_SYSTEMD = Path.of("/run/systemd/resolve/resolv.conf");

    private static final IpAddress SYSTEMDS_STUB = IpAddress.parse("127.0.0.53");

    private final Sandbox sandbox;

    public UpstreamServers(Sandbox sandbox) {
        this.sandbox = sandbox;
    }

    /** Those that Docker wrote into its resolv.conf. */
    public List<IpAddress> listed() {
        return own().servers();
    }

    /**
     * Those that Docker's resolver would ask, as far as the container can reach them itself. The container can edit its
     * file, so they must be asked from its namespace only.
     */
    public List<IpAddress> behindDocker() {
        List<IpAddress> servers = sandbox.nameServers().isEmpty() ? inherited() : sandbox.nameServers();
        return (servers.equals(List.of(SYSTEMDS_STUB)) ? serversIn(OF_SYSTEMD) : servers)
                .stream().filter(server -> !server.isLoopback()).toList();
    }

    private List<IpAddress> inherited() {
        ResolverText own = own();
        if (!own.notedServers().isEmpty()) {
            return own.notedServers();
        }
        return own.servers().isEmpty() || own.servers().stream().anyMatch(IpAddress::isLoopback)
                ? serversIn(OF_HOST)
                : own.servers();
    }

    private ResolverText own() {
        String path = sandbox.resolverFile();
        return path == null ? new ResolverText(new byte[0]) : new ResolverFile(path).original();
    }

    private static List<IpAddress> serversIn(Path file) {
        try {
            return new ResolverText(Files.readAllBytes(file)).servers();
        } catch (IOException absent) {
            return List.of();
        }
    }
}
