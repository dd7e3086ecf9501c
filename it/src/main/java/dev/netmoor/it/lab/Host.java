package dev.netmoor.it.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A Docker host with its own network and PID namespaces, /run and /etc. It shares all other files with the machine. */
public final class Host extends Machine {
    private static final int LOG_LINES_SHOWN = 100;

    private final HostSpec spec;
    private final Client client;
    private final Dockerd dockerd;
    private final Netmoor netmoor;
    private int dualStackNetworks;
    private int number = 1;

    Host(HostSpec spec) {
        super(new HostNamespaces(spec));
        this.spec = spec;
        client = new Client(sandbox);
        dockerd = new Dockerd(sandbox);
        netmoor = new Netmoor(sandbox, namespace(), dockerd);
    }

    @Override
    public Ip address() {
        return Ip.of("192.0.2." + number);
    }

    @Override
    public Ip address6() {
        return Ip.of("2001:db8::" + number);
    }

    public Engine engine() {
        return spec.engine();
    }

    public Client client() {
        return client;
    }

    public Dockerd dockerd() {
        return dockerd;
    }

    public Netmoor netmoor() {
        return netmoor;
    }

    /** Describes a container, which {@link ContainerSpec#start} then runs. */
    public ContainerSpec run(String name) {
        return new ContainerSpec(sandbox, dockerd, name);
    }

    /** Runs a docker command that must succeed, and returns its standard output. */
    public String docker(Object... arguments) {
        return dockerd.attempt(arguments).orFail();
    }

    /** Takes the options of {@code docker network create}. */
    public Network createNetwork(String name, Object... options) {
        docker(HostNamespaces.words(List.of("network", "create", name), options).toArray());
        return new Network(dockerd, name);
    }

    public Network createDualStackNetwork(String name, Object... options) {
        var ipv6 = List.of("--ipv6", "--subnet", "fd00:d0c:%x::/64".formatted(++dualStackNetworks));
        // Docker leaves IPv6 forwarding on after the network is gone.
        if (!spec.has(HostOption.IPV6)) {
            sandbox.markAltered();
        }
        return createNetwork(name, HostNamespaces.words(ipv6, options).toArray());
    }

    /** A new directory with the same path on the host and in this JVM, for files to mount or to pass to commands. */
    public Path newDirectory() {
        return Io.get(() -> Files.createTempDirectory(sandbox.directory().resolve("tmp"), "scenario"));
    }

    /** Returns the path at which this JVM can reach a file of the host, such as /etc/hosts or /proc/PID/fd. */
    public Path file(String absolutePath) {
        sandbox.markAltered();
        return sandbox.outside(absolutePath);
    }

    /** Has the host's firewalld or ufw reload its rules. */
    public void reloadFirewall() {
        if (spec.has(HostOption.FIREWALLD)) {
            exec("firewall-cmd", "--reload");
        } else if (spec.has(HostOption.UFW)) {
            exec("ufw", "reload");
        } else {
            throw new IllegalStateException("This host has no firewall. Ask for FIREWALLD or UFW with @HostWith.");
        }
    }

    @Override
    public String toString() {
        return "host";
    }

    @Override
    String namespaceFile() {
        return "/proc/1/ns/net";
    }

    /**
     * Replaces the uplink with a link to the client of {@code lan}. The host's new addresses end in {@code newNumber}.
     */
    void wireTo(Host lan, int newNumber) {
        sandbox.wireTo(lan.sandbox, newNumber);
        number = newNumber;
    }

    void prepare() {
        if (!spec.has(HostOption.NO_DAEMON)) {
            netmoor.startUnaltered();
        }
    }

    boolean isReusable() {
        return !sandbox.isAltered();
    }

    void clean() {
        sandbox.closeLeftovers();
        dockerd.removeContainersAndNetworks();
        if (!spec.has(HostOption.NO_DAEMON)) {
            netmoor.awaitConverged();
            netmoor.forgetLog();
        }
        // The next scenario reuses these addresses, so it must not meet old conntrack or neighbor entries.
        inNamespace("sh", "-ec", "conntrack --flush; ip neighbor flush all").orFail();
    }

    void destroy() {
        sandbox.destroy();
    }

    /** Returns the last lines of each log. */
    String logs() {
        var text = new StringBuilder();
        try (var files = Files.list(sandbox.directory())) {
            for (var log : files.filter(file -> file.toString().endsWith(".log"))
                    .sorted()
                    .toList()) {
                var lines = HostNamespaces.read(log).lines().toList();
                text.append("--- ").append(log.getFileName()).append('\n');
                lines.stream()
                        .skip(Math.max(0, lines.size() - LOG_LINES_SHOWN))
                        .forEach(line -> text.append(line).append('\n'));
            }
        } catch (IOException e) {
            text.append("The logs cannot be read: ").append(e);
        }
        return text.toString();
    }
}
