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
import dev.netmoor.policies.commands.LiveCommand;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** That remembering changes no answer is checked by {@link TestHost#desired}, in every test. */
class MemoryTest {
    private static final List<String> NAMES = List.of("a", "b", "c", "d", "e");
    private static final List<Wish> WISHES = List.of(
            new Wish("80", "0.0.0.0", "32768-65535"),
            new Wish("8080:80", "0.0.0.0", "8080"),
            new Wish("8081:80", "0.0.0.0", "8081"),
            new Wish("8082:80", "0.0.0.0", "8082"),
            new Wish("127.0.0.1:8080:80", "127.0.0.1", "8080"),
            new Wish("192.0.2.1:8080:80", "192.0.2.1", "8080"),
            new Wish("8080:80/udp", "0.0.0.0", "8080/udp"),
            new Wish("8079-8083:80", "0.0.0.0", "8079-8083"),
            new Wish("8078-8080:8078-8080", "0.0.0.0", "8078-8080"),
            new Wish("61000-65534:61000-65534", "0.0.0.0", "61000-65534"));

    /** An item of the label, and the host's ports among which it is to be served. */
    private record Wish(String item, String address, String ports) {
        boolean competesWith(Binding other) {
            return new Binding(IpAddress.parse(address), Ports.parse(ports)).competesWith(other);
        }
    }

    @Property(seed = "1", tries = 40)
    void noPortIsGivenTwiceAndNoFreePortIsRefusedWhateverComesAndGoes(@ForAll Random random) {
        TestHost host = new TestHost().network("other", "ipv6");
        Set<String> existing = new HashSet<>();
        Map<String, List<Wish>> running = new HashMap<>();
        for (int turn = 0; turn < 25; turn++) {
            String name = oneOf(NAMES, random);
            switch (existing.add(name) ? 0 : random.nextInt(5)) {
                case 1 -> {
                    host.stop(name);
                    running.remove(name);
                }
                case 2 ->
                    host.command(
                            LiveCommand.Verb.PUBLISH,
                            name,
                            oneOf(WISHES, random).item());
                case 3 -> host.listen("0.0.0.0", Integer.toString(8082 + random.nextInt(3)));
                default -> {
                    List<Wish> output = Stream.generate(() -> oneOf(WISHES, random))
                            .limit(1 + random.nextInt(2))
                            .distinct()
                            .toList();
                    host.run(
                                    name,
                                    "netmoor.publish="
                                            + output.stream().map(Wish::item).collect(Collectors.joining(", ")))
                            .on(oneOf(List.of("bridge", "other"), random));
                    running.put(name, output);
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
            running.forEach((asker, output) -> output.forEach(wish -> {
                assertThat(taken).as("%s asks for %s", asker, wish).anyMatch(wish::competesWith);
                assertThat(isServed(asker, wish, desired) || hasProblem(asker, desired))
                        .as(
                                "%s has %s among %s, or is told why not",
                                asker, wish, desired.in(Scope.HOST, PortForward.class))
                        .isTrue();
            }));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 500})
    void aNewContainerHasOnlyItsOwnPortsWorkedOut(int others) {
        TestHost host = new TestHost();
        IntStream.range(0, others)
                .forEach(number -> host.run("app" + number, "netmoor.publish=" + (10_000 + number) + ":80"));
        Desired before = host.desired();

        host.run("new", "netmoor.publish=8080:80, 443");

        assertThat(madeAnew(before, host.desired()))
                .filteredOn(wanted -> wanted.resource() instanceof PortForward)
                .map(wanted -> wanted.provenance().container())
                .containsExactly("new", "new");
    }

    @ParameterizedTest
    @CsvSource({"across: vxlan", "across: ipip", "across: wireguard", "type: overlay"})
    void aNodesChangeHasAsLittleWorkedOutAmongAThousandAsAmongTen(String way) {
        assertThat(madeAnewWhenANodeMoves(1000, way))
                .isEqualTo(madeAnewWhenANodeMoves(10, way))
                .isBetween(1, 40);
    }

    private static int madeAnewWhenANodeMoves(int nodes, String way) {
        TestCluster cluster = new TestCluster();
        TestHost host = cluster.join("real", "mesh: {subnets: 10.40.0.0/13, host-size: 24, " + way + "}");
        for (int number = 0; number < nodes; number++) {
            String octets = (42 + number / 256) + "." + number % 256;
            List.of(
                            node("n" + number, "198.18." + octets),
                            new ClusterRecord.Block("mesh", Cidr.parse("10." + octets + ".0/24"), "n" + number))
                    .forEach(fact -> cluster.etcd.put(fact.key(), fact));
        }
        cluster.read(host);
        Desired before = host.desired();
        assertThat(before.in(Scope.HOST)).hasSizeGreaterThan(2 * nodes);

        cluster.etcd.put("nodes/n3", node("n3", "198.19.0.1"));
        cluster.read(host);

        return madeAnew(before, host.desired()).size();
    }

    private static ClusterRecord node(String name, String address) {
        return new ClusterRecord.Node(name, name, List.of(IpAddress.parse(address)), "k".repeat(43) + "=");
    }

    private static List<DesiredResource> madeAnew(Desired before, Desired after) {
        Set<DesiredResource> old = Sets.newIdentityHashSet();
        old.addAll(before.in(Scope.HOST));
        return after.in(Scope.HOST).stream()
                .filter(wanted -> !old.contains(wanted))
                .toList();
    }

    private static boolean isServed(String name, Wish wish, Desired desired) {
        return desired.in(Scope.HOST, PortForward.class).stream()
                .filter(forward -> wish.competesWith(forward.from()))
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
