package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.commands.LiveCommand;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link TestHost#desired} also checks, in every other test, that the cache changes no answer. */
class PolicyCacheTest {
    private static final List<String> NAMES = List.of("a", "b", "c", "d", "e");
    private static final List<Item> ITEMS = List.of(
            new Item("80", "0.0.0.0", "32768-65535"),
            new Item("8080:80", "0.0.0.0", "8080"),
            new Item("8081:80", "0.0.0.0", "8081"),
            new Item("8082:80", "0.0.0.0", "8082"),
            new Item("127.0.0.1:8080:80", "127.0.0.1", "8080"),
            new Item("192.0.2.1:8080:80", "192.0.2.1", "8080"),
            new Item("8080:80/udp", "0.0.0.0", "8080/udp"),
            new Item("8079-8083:80", "0.0.0.0", "8079-8083"),
            new Item("8078-8080:8078-8080", "0.0.0.0", "8078-8080"),
            new Item("61000-65534:61000-65534", "0.0.0.0", "61000-65534"));

    /** An item of the label, and the host's ports among which it is to be served. */
    private record Item(String item, String address, String ports) {
        boolean competesWith(Binding other) {
            return new Binding(IpAddress.parse(address), Ports.parse(ports)).competesWith(other);
        }
    }

    @Property(seed = "1", tries = 40)
    void noPortIsGivenTwiceAndNoFreePortIsRefusedWhateverComesAndGoes(@ForAll Random random) {
        TestHost host = new TestHost().network("other", "ipv6");
        Set<String> existing = new HashSet<>();
        Map<String, List<Item>> running = new HashMap<>();
        for (int turn = 0; turn < 25; turn++) {
            String name = oneOf(NAMES, random);
            switch (existing.add(name) ? 0 : random.nextInt(5)) {
                case 1 -> {
                    host.stop(name);
                    running.remove(name);
                }
                case 2 ->
                    host.command(
                            LiveCommand.Verb.PUBLISH, name, oneOf(ITEMS, random).item());
                case 3 -> host.listen("0.0.0.0", Integer.toString(8082 + random.nextInt(3)));
                default -> {
                    List<Item> items = Stream.generate(() -> oneOf(ITEMS, random))
                            .limit(1 + random.nextInt(2))
                            .distinct()
                            .toList();
                    host.run(
                                    name,
                                    "netmoor.publish="
                                            + items.stream().map(Item::item).collect(Collectors.joining(", ")))
                            .on(oneOf(List.of("bridge", "other"), random));
                    running.put(name, items);
                }
            }

            Desired desired = host.desired();
            List<Binding> given = desired.in(Scope.HOST, PortForward.class).stream()
                    .map(PortForward::from)
                    .toList();

            for (Binding binding : given) {
                assertThat(given).filteredOn(binding::competesWith).containsExactly(binding);
            }
            List<Binding> taken = Stream.concat(given.stream(), host.inventory().host().listeners().stream())
                    .toList();
            running.forEach((owner, items) -> items.forEach(item -> {
                assertThat(taken).as("%s asks for %s", owner, item).anyMatch(item::competesWith);
                assertThat(isServed(owner, item, desired) || hasProblem(owner, desired))
                        .as(
                                "%s has %s among %s, or is told why not",
                                owner, item, desired.in(Scope.HOST, PortForward.class))
                        .isTrue();
            }));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 500})
    void onlyTheNewContainersPortsAreComputed(int others) {
        TestHost host = new TestHost();
        IntStream.range(0, others)
                .forEach(number -> host.run("app" + number, "netmoor.publish=" + (10_000 + number) + ":80"));
        Desired before = host.desired();

        host.run("new", "netmoor.publish=8080:80, 443");

        assertThat(recomputed(before, host.desired()))
                .filteredOn(each -> each.resource() instanceof PortForward)
                .map(each -> each.provenance().container())
                .containsExactly("new", "new");
    }

    @Test
    void aRestartRecomputesAsLittleAmongFiveHundredLinkedContainersAsAmongFive() {
        // The needs for tables are computed for groups of policies, and among few containers the changed ones share a
        // group.
        Predicate<Object> ofOnePolicy =
                result -> !result.getClass().getSimpleName().equals("TableNeeds");

        assertThat(computedAfterARestart(500))
                .hasSizeBetween(1, 30)
                .filteredOn(ofOnePolicy)
                .hasSameSizeAs(
                        computedAfterARestart(5).stream().filter(ofOnePolicy).toList());
    }

    private static List<Object> computedAfterARestart(int containers) {
        Set<Object> results = Sets.newIdentityHashSet();
        PolicyCache recording = new PolicyCache() {
            @Override
            public <R> R get(Object owner, Computation<R> computation) {
                R result = super.get(owner, computation);
                results.add(result);
                return result;
            }
        };
        Pipeline pipeline = new Pipeline(recording, List.of(PolicyType.values()));
        TestHost host = TestHost.withChainOf(containers);
        pipeline.evaluate(host.inventory(), Runner.DRY_RUN);
        Set<Object> before = Sets.newIdentityHashSet();
        before.addAll(results);

        host.runInChain(2, containers);
        pipeline.evaluate(host.inventory(), Runner.DRY_RUN);

        return List.copyOf(Sets.difference(results, before));
    }

    @ParameterizedTest
    @CsvSource({"across: vxlan", "across: ipip", "across: wireguard", "type: overlay"})
    void aNodesChangeRecomputesAsLittleAmongAThousandAsAmongTen(String encapsulation) {
        assertThat(recomputedWhenANodeMoves(1000, encapsulation))
                .isEqualTo(recomputedWhenANodeMoves(10, encapsulation))
                .isBetween(1, 40);
    }

    private static int recomputedWhenANodeMoves(int nodes, String encapsulation) {
        TestCluster cluster = new TestCluster();
        TestHost host = cluster.join("real", "mesh: {subnets: 10.40.0.0/13, host-size: 24, " + encapsulation + "}");
        for (int number = 0; number < nodes; number++) {
            String octets = (42 + number / 256) + "." + number % 256;
            List.of(
                            node("n" + number, "198.18." + octets),
                            new ClusterRecord.Block("mesh", Cidr.parse("10." + octets + ".0/24"), "n" + number))
                    .forEach(record -> cluster.etcd.put(record.key(), record));
        }
        cluster.read(host);
        Desired before = host.desired();
        assertThat(before.in(Scope.HOST)).hasSizeGreaterThan(2 * nodes);

        cluster.etcd.put("nodes/n3", node("n3", "198.19.0.1"));
        cluster.read(host);

        return recomputed(before, host.desired()).size();
    }

    private static ClusterRecord node(String name, String address) {
        return new ClusterRecord.Node(name, name, List.of(IpAddress.parse(address)), "k".repeat(43) + "=");
    }

    private static List<DesiredResource> recomputed(Desired before, Desired after) {
        Set<DesiredResource> old = Sets.newIdentityHashSet();
        old.addAll(before.in(Scope.HOST));
        return after.in(Scope.HOST).stream().filter(each -> !old.contains(each)).toList();
    }

    private static boolean isServed(String name, Item item, Desired desired) {
        return desired.in(Scope.HOST, PortForward.class).stream()
                .filter(forward -> item.competesWith(forward.from()))
                .map(forward -> desired.docker().byAddress().get(forward.target()))
                .anyMatch(target -> target.name().equals(name));
    }

    private static boolean hasProblem(String name, Desired desired) {
        return desired.problems().stream().anyMatch(problem -> name.equals(problem.container()));
    }

    private static <T> T oneOf(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
