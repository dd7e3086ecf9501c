package dev.netmoor.it.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * The host, the client or a container. Command arguments can be any objects, such as addresses and numbers, and are
 * converted to strings.
 */
public abstract sealed class Node permits Machine, Container {
    /**
     * This is shorter than TCP's first retransmission, so one lost packet fails the probe. The handshake does not wait
     * for the server's process.
     */
    private static final Duration PROBE_WAIT = Duration.ofMillis(500);

    private static final int NETMOOR_PROTOCOL = 109;

    final HostNamespaces sandbox;

    Node(HostNamespaces sandbox) {
        this.sandbox = sandbox;
    }

    public abstract Ip address();

    public abstract Ip address6();

    /** Runs a command, whatever its exit status. */
    public abstract Output attempt(Object... command);

    /** Its network namespace, as a path on the test host. */
    abstract String namespaceFile();

    /** Runs a command that must succeed, and returns its standard output. */
    public String exec(Object... command) {
        return attempt(command).orFail();
    }

    /** Runs a shell script that must succeed, and returns its standard output. */
    public String sh(String script) {
        return exec("sh", "-ec", script);
    }

    /** Reads with {@code ip -j}, as in {@code ip("-6 route")}. */
    public JsonNode ip(String arguments) {
        return Json.parse(
                inNamespace((Object[]) ("ip -j " + arguments).split(" ")).orFail());
    }

    /** Reads with {@code nft -j}, as in {@code nft("list ruleset")}, and returns the array of objects. */
    public JsonNode nft(String command) {
        return Json.parse(inNamespace("nft", "-j", command).orFail()).path("nftables");
    }

    /** The routes of both families that bear netmoor's mark, as "10.8.0.0/24 via 172.17.0.9" or "blackhole 10.66.0.0/16". */
    public List<String> netmoorRoutes() {
        return Stream.of("-4", "-6")
                .flatMap(family ->
                        ip(family + " route show protocol " + NETMOOR_PROTOCOL).valueStream())
                .map(route -> route.has("gateway")
                        ? route.path("dst").asText() + " via "
                                + route.path("gateway").asText()
                        : route.path("type").asText() + " " + route.path("dst").asText())
                .toList();
    }

    /** The neighbors that bear netmoor's mark, as "ADDRESS=MAC". */
    public List<String> netmoorNeighbors() {
        return ip("neighbor show nud permanent")
                .valueStream()
                .filter(neighbor -> neighbor.path("protocol").asInt() == NETMOOR_PROTOCOL)
                .map(neighbor -> neighbor.path("dst").asText() + "="
                        + neighbor.path("lladdr").asText())
                .toList();
    }

    /** Links, addresses, routes, permanent neighbors, nftables with its handles, iptables and sysctls. */
    public KernelState kernelState() {
        return new KernelState(inNamespace("kernel-state").orFail().lines().toList());
    }

    /** Makes one TCP connection, and fails unless it is answered. */
    public EchoReply connect(Ip address, int port) {
        try (var connection = dial(address, port)) {
            return connection.answer();
        }
    }

    /** Sends one datagram, and fails unless it is answered. */
    public EchoReply connectUdp(Ip address, int port) {
        try (var flow = new UdpFlow(namespace(), address, port)) {
            return flow.ask();
        }
    }

    /** Tries one TCP connection, and gives up after half a second of silence. */
    public ProbeResult probe(Ip address, int port) {
        return probe(namespace(), address, port);
    }

    /** Tries one datagram, and gives up after a second of silence. */
    public ProbeResult probeUdp(Ip address, int port) {
        try (var flow = new UdpFlow(namespace(), address, port)) {
            return flow.probe();
        }
    }

    /** A TCP connection that stays open, until the scenario ends at the latest. */
    public Connection open(Ip address, int port) {
        var connection = dial(address, port);
        sandbox.afterScenario(connection::close);
        return connection;
    }

    /** A UDP socket that stays open, until the scenario ends at the latest. */
    public UdpFlow openUdp(Ip address, int port) {
        var flow = new UdpFlow(namespace(), address, port);
        sandbox.afterScenario(flow::close);
        return flow;
    }

    /** Keeps making new TCP connections in the background; the first has been tried when this returns. */
    public ConnectionStream stream(Ip address, int port) {
        var from = namespace();
        var stream = new ConnectionStream(() -> probe(from, address, port));
        sandbox.afterScenario(stream::abandon);
        return stream.awaitMore(1);
    }

    /** Runs one of the host's programs in this node's network namespace. */
    Output inNamespace(Object... command) {
        return sandbox.run(namespaced(command));
    }

    List<String> namespaced(Object... command) {
        return HostNamespaces.words(List.of("nsenter", "--net=" + namespaceFile()), command);
    }

    NetworkNamespace namespace() {
        return new NetworkNamespace(sandbox.outside(namespaceFile()));
    }

    /** Waits until the server with that PID has bound its last socket. */
    void awaitServing(long pid, List<Integer> ports) {
        var sockets = sandbox.outside("/proc/" + pid + "/net/udp6");
        var bound = ":%04X %032d:0000 ".formatted(ports.get(ports.size() - 1), 0);
        Eventually.await(this + " serves " + ports)
                .until(() -> Files.readString(sockets).contains(bound));
    }

    private Connection dial(Ip address, int port) {
        try {
            return new Connection(namespace(), address, port, Connection.ANSWER_WAIT);
        } catch (IOException e) {
            throw new AssertionError(
                    "TCP from %s to %s:%d: %s".formatted(this, address.bracketed(), port, ProbeResult.of(e)), e);
        }
    }

    private static ProbeResult probe(NetworkNamespace from, Ip address, int port) {
        try {
            new Connection(from, address, port, PROBE_WAIT).close();
            return ProbeResult.ANSWERED;
        } catch (IOException e) {
            return ProbeResult.of(e);
        }
    }
}
