package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** That remembering changes no answer is checked by {@link TestHost#desired}, in every test. */
class MemoryTest {
    private static final List<String> NAMES = List.of("a", "b", "c", "d", "e");
    private static final List<String> PORTS = List.of(
            "80",
            "8080:80",
            "8081:80, 8082:80",
            "127.0.0.1:8080:80",
            "192.0.2.1:8080:80",
            "8080:80/udp",
            "8079-8083:80",
            "8078-8080:8078-8080",
            "61000-65534:61000-65534");

    @Property(seed = "1", tries = 40)
    void noPortIsGivenTwiceWhateverComesAndGoes(@ForAll Random random) {
        TestHost host = new TestHost().network("other", "ipv6");
        List<String> existing = new ArrayList<>();
        for (int turn = 0; turn < 25; turn++) {
            String name = oneOf(NAMES, random);
            switch (existing.contains(name) ? random.nextInt(5) : 0) {
                case 1 -> host.stop(name);
                case 2 ->
                    host.command(
                            LiveCommand.Verb.PUBLISH, name, oneOf(PORTS, random).split(",", -1)[0]);
                case 3 -> host.listen("0.0.0.0", Integer.toString(8082 + random.nextInt(3)));
                default ->
                    host.run(name, "netmoor.publish=" + oneOf(PORTS, random))
                            .on(oneOf(List.of("bridge", "other"), random));
            }
            existing.add(name);

            List<PortForward> forwards = host.desired().in(Scope.HOST, PortForward.class);

            for (PortForward forward : forwards) {
                assertThat(forwards)
                        .filteredOn(other -> other.from().competesWith(forward.from()))
                        .containsExactly(forward);
            }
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
                .map(wanted -> wanted.cause().container())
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
                            new Fact.Block("mesh", Cidr.parse("10." + octets + ".0/24"), "n" + number))
                    .forEach(fact -> cluster.etcd.put(fact.key(), fact));
        }
        cluster.read(host);
        Desired before = host.desired();
        assertThat(before.in(Scope.HOST)).hasSizeGreaterThan(2 * nodes);

        cluster.etcd.put("nodes/n3", node("n3", "198.19.0.1"));
        cluster.read(host);

        return madeAnew(before, host.desired()).size();
    }

    private static Fact node(String name, String address) {
        return new Fact.Node(name, name, List.of(IpAddress.parse(address)), "k".repeat(43) + "=");
    }

    private static List<Wanted> madeAnew(Desired before, Desired after) {
        Set<Wanted> old = Sets.newIdentityHashSet();
        old.addAll(before.in(Scope.HOST));
        return after.in(Scope.HOST).stream()
                .filter(wanted -> !old.contains(wanted))
                .toList();
    }

    private static String oneOf(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
