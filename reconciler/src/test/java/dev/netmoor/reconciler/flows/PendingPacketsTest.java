package dev.netmoor.reconciler.flows;

import static dev.netmoor.reconciler.flows.Flows.START;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.dns.LookedUpNames;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Times are milliseconds from the start of the test. */
class PendingPacketsTest {
    private static final List<Network> NETWORKS = List.of(new Network(
            "bridge",
            "bridge",
            "bridge",
            "docker0",
            false,
            true,
            List.of(),
            List.of(new Network.Subnet(Cidr.parse("172.17.0.0/16"), IpAddress.parse("172.17.0.1"))),
            null));
    private static final String ADDRESS = "172.17.0.2";
    private static final String OUTSIDE = "198.51.100.7";

    private final LookedUpNames lookedUp = new LookedUpNames();
    private final FlowNamer namer = new FlowNamer(lookedUp);
    private final PendingPackets pending = new PendingPackets(namer);

    @BeforeEach
    void evaluate() {
        Inventory inventory = new Inventory(
                new DockerState("28.5.2", List.of(), NETWORKS),
                HostFacts.NONE,
                PolicyFile.EMPTY,
                List.of(),
                List.of(),
                DriverState.EMPTY,
                ClusterState.NONE);
        namer.onEvaluation(inventory, Policies.evaluate(inventory), START);
    }

    @Test
    void aPacketWaitsForDockerToReportItsContainer() {
        read(100, ADDRESS, OUTSIDE, 443);
        assertThat(releasedAt(2000)).isEmpty();

        reported(3000, running("job", 50));
        reported(3100);

        assertThat(releasedAt(3200)).containsExactly("container named job > outside at 198.51.100.7 443/tcp");
    }

    @Test
    void eachPacketBelongsToTheContainerThatHadTheAddressThen() {
        reported(100, running("first", 50));
        read(1000, ADDRESS, OUTSIDE, 1);
        read(1400, ADDRESS, OUTSIDE, 2);
        assertThat(releasedAt(1500)).isEmpty();

        // Docker's report of the second container is late, and is also the first that lacks the other.
        reported(1600, running("second", 1300));

        assertThat(releasedAt(3000))
                .containsExactly(
                        "container named first > outside at 198.51.100.7 1/tcp",
                        "container named second > outside at 198.51.100.7 2/tcp");
    }

    @Test
    void aContainerThatHasGoneIsNotBlamedForLaterPackets() {
        reported(100, running("gone", 50));
        reported(1000);
        read(1100, ADDRESS, OUTSIDE, 1);
        read(2000, ADDRESS, OUTSIDE, 2);

        assertThat(releasedAt(7000))
                .containsExactly(
                        "container named gone > outside at 198.51.100.7 1/tcp",
                        "unknown container > outside at 198.51.100.7 2/tcp");
        assertThat(pending.isEmpty()).isTrue();
    }

    @Test
    void aServerHasTheNameThatThisClientLookedUp() {
        reported(100, running("app", 50));
        lookedUp.record("app-id", IpAddress.parse(OUTSIDE), "api.example.com");
        lookedUp.record("other-id", IpAddress.parse("198.51.100.8"), "other.example.com");
        read(200, ADDRESS, OUTSIDE, 443);
        read(300, ADDRESS, "198.51.100.8", 443);

        assertThat(releasedAt(2000))
                .containsExactly(
                        "container named app > outside named api.example.com 443/tcp",
                        "container named app > outside at 198.51.100.8 443/tcp");
    }

    @Test
    void aFlowWithoutAContainerCountsOnlyIfDockerProxyRelaysIt() {
        reported(100, running("web", 50));
        read(200, "2001:db8::2", "::1", 22);
        read(300, "10.0.0.1", OUTSIDE, 8080);
        read(400, "2001:db8::2", "::1", 8080);

        assertThat(releasedAt(2000)).containsExactly("outside at 2001:db8::2 > container named web 80/tcp");
    }

    @Test
    void packetsBeyondTheLimitAreCountedAndNotKept() {
        for (int port = 0; port < PendingPackets.MAX_WAITING + 7; port++) {
            read(100, ADDRESS, OUTSIDE, port);
        }

        assertThat(pending.discarded()).isEqualTo(7);
        assertThat(releasedAt(6000)).hasSize(PendingPackets.MAX_WAITING);
    }

    private void read(long time, String source, String destination, int port) {
        pending.add(
                HashMultiset.create(List.of(new LoggedPacket(
                        Verdict.ALLOWED,
                        null,
                        IpAddress.parse(source),
                        IpAddress.parse(destination),
                        FlowPort.of(Protocol.TCP, port)))),
                at(time));
    }

    private void reported(long time, Container... containers) {
        namer.onDocker(new DockerState("28.5.2", List.of(containers), NETWORKS), at(time));
    }

    private List<String> releasedAt(long time) {
        List<String> flows = new ArrayList<>();
        pending.release(
                at(time),
                PendingPackets.USUAL_WAIT,
                PendingPackets.LONGEST_WAIT,
                flow -> flows.add(
                        flow.client().identity() + " > " + flow.server().identity() + " " + flow.port()));
        return flows;
    }

    private static Container running(String name, long started) {
        return new Container(
                name + "-id",
                name,
                "busybox",
                new Sandbox(name + "-id", 1000, null, null, true, true),
                at(started),
                Container.NetworkMode.OWN,
                null,
                Map.of(),
                Map.of(),
                Map.of(),
                List.of(),
                List.of(Endpoint.of("bridge", null, List.of(IpAddress.parse(ADDRESS)))),
                List.of(new Container.DockerPort(new Binding(IpAddress.parse("::"), Ports.parse("8080")), 80)),
                Map.of(),
                Health.HEALTHY,
                List.of());
    }

    private static Instant at(long millis) {
        return START.plusMillis(millis);
    }
}
