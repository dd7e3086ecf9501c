package dev.netmoor.actuators.files;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Finds the name servers that resolve external names for a container. Each call reads the files again. */
public final class UpstreamServers {
    private static final Path HOST_RESOLV_CONF = Path.of("/etc/resolv.conf");

    /** This file lists the servers behind the systemd-resolved stub. Docker also uses it for the default bridge. */
    private static final Path SYSTEMD_RESOLV_CONF = Path.of("/run/systemd/resolve/resolv.conf");

    private static final IpAddress SYSTEMD_STUB = IpAddress.parse("127.0.0.53");

    private final Sandbox sandbox;

    public UpstreamServers(Sandbox sandbox) {
        this.sandbox = sandbox;
    }

    /** Returns the servers that Docker wrote into the container's resolv.conf. */
    public List<IpAddress> listed() {
        return own().servers();
    }

    /**
     * Returns the upstream servers of Docker's resolver that the container can reach itself. The container can edit its
     * resolv.conf, so these servers must be queried only from its own namespace.
     */
    public List<IpAddress> behindDocker() {
        List<IpAddress> servers = sandbox.nameServers().isEmpty() ? inherited() : sandbox.nameServers();
        return (servers.equals(List.of(SYSTEMD_STUB)) ? serversIn(SYSTEMD_RESOLV_CONF) : servers)
                .stream().filter(server -> !server.isLoopback()).toList();
    }

    /**
     * Returns the servers that the host may ask for the container: those of {@code --dns}, or else the host's own. Nothing that
     * the container can edit has a say, because their answers open its firewall.
     */
    public List<IpAddress> trusted() {
        List<IpAddress> given = sandbox.nameServers().stream()
                .filter(server -> !server.isLoopback())
                .toList();
        return given.isEmpty() ? serversIn(HOST_RESOLV_CONF) : given;
    }

    private List<IpAddress> inherited() {
        ResolverText own = own();
        if (!own.externalServers().isEmpty()) {
            return own.externalServers();
        }
        return own.servers().isEmpty() || own.servers().stream().anyMatch(IpAddress::isLoopback)
                ? serversIn(HOST_RESOLV_CONF)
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
