package dev.netmoor.it.lab;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Three hosts, the nodes a, b and c, on one LAN with a client. Host c runs the older Docker engine. */
public final class LabCluster {
    private static final List<String> NAMES = List.of("a", "b", "c");
    private static final int FIRST_NUMBER = 11;

    private final List<Host> hosts = new CopyOnWriteArrayList<>();
    private @Nullable Etcd etcd;

    void start() {
        var engines = Engine.chosen();
        for (var engine : List.of(engines.get(0), engines.get(0), engines.get(engines.size() - 1))) {
            var host = new Host(new HostSpec(engine, Set.of(HostOption.NO_DAEMON)));
            hosts.add(host);
            rewire(host, FIRST_NUMBER + hosts.size() - 1);
        }
    }

    public Host a() {
        return hosts.get(0);
    }

    public Host b() {
        return hosts.get(1);
    }

    public Host c() {
        return hosts.get(2);
    }

    public List<Host> hosts() {
        return hosts;
    }

    /** Returns the machine that is the LAN's switch and every host's default gateway. */
    public Client lan() {
        return a().client();
    }

    /** Returns the etcd on the LAN's client, which the first call starts. */
    public Etcd etcd() {
        if (etcd == null) {
            etcd = new Etcd(lan()).start();
        }
        return etcd;
    }

    public String nameOf(Host host) {
        return NAMES.get(hosts.indexOf(host));
    }

    /**
     * Returns a policy that joins the cluster and ends with {@code rest}. Indented lines continue the cluster section. The node c reaches etcd over IPv6.
     */
    public String policyOf(String node, String rest) {
        return "version: 1\ncluster:\n  etcd: ['%s']\n  node: %s\n%s"
                .formatted(node.equals("c") ? etcd().url6() : etcd().url(), node, rest);
    }

    /** Starts all daemons together, each with its {@link #policyOf policy}, and waits until they have converged. */
    public void launch(String rest) {
        for (var host : hosts) {
            host.netmoor().writePolicy(policyOf(nameOf(host), rest));
            host.netmoor().launch();
        }
        hosts.forEach(host -> host.netmoor().awaitReady());
        awaitAgreement(hosts);
    }

    /** Waits until these hosts have converged on one view of the cluster, in which all of them are alive. */
    public void awaitAgreement(List<Host> some) {
        Eventually.await("the hosts agree")
                .until(
                        () -> some.stream().map(LabCluster::viewOf).distinct().toList(),
                        views -> views.size() == 1
                                && views.get(0).stream()
                                                .filter(node ->
                                                        node.path("alive").asBoolean())
                                                .count()
                                        >= some.size());
    }

    public static void awaitSilent(Host observer, String name) {
        Eventually.await(name + " is silent")
                .atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(250))
                .until(() -> observer.netmoor()
                        .status()
                        .path("nodes")
                        .valueStream()
                        .anyMatch(node -> node.path("name").asText().equals(name)
                                && node.path("silentSince").isTextual()));
    }

    private static List<ObjectNode> viewOf(Host host) {
        return host.netmoor()
                .awaitConverged()
                .path("nodes")
                .valueStream()
                .map(node -> ((ObjectNode) node).<ObjectNode>without("self"))
                .toList();
    }

    /** Replaces a host's uplink with a new one whose addresses end in {@code number}. */
    public void rewire(Host host, int number) {
        host.wireTo(a(), number);
    }

    String logs() {
        return hosts.stream()
                .map(host -> "=== " + nameOf(host) + "\n" + host.logs())
                .collect(Collectors.joining());
    }

    void destroy() {
        hosts.forEach(Host::destroy);
    }
}
