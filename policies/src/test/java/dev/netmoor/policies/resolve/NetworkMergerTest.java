package dev.netmoor.policies.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A container that Docker is starting is known twice: from the call to the driver, and from Docker's API. */
class NetworkMergerTest {
    private static final Network NETWORK = NetworkOptions.of(Map.of())
            .network(
                    "0123456789abcdef".repeat(4),
                    null,
                    false,
                    List.of(new Network.Subnet(Cidr.parse("10.40.0.0/24"), null)));
    private static final Endpoint JOINED = new Endpoint(
            NETWORK.id(), null, List.of(IpAddress.parse("10.40.0.2")), List.of(), "e1", null, Endpoint.Stage.TAKEN);
    private static final Container LEARNED = starting("app", "8080:80/tcp");

    @Test
    void anEntryOfTheListDoesNotTakeItsPortsAway() {
        assertThat(overlaidOn(starting("app"))).isEqualTo(LEARNED.with(List.of(JOINED)));
    }

    @Test
    void anInspectFromBeforeARenameGivesWay() {
        assertThat(overlaidOn(starting("old", "8080:80/tcp"))).isEqualTo(LEARNED.with(List.of(JOINED)));
    }

    @Test
    void anInspectAddsWhatTheCallLacks() {
        Container inspected = LEARNED.withEnvironment(Map.of("POSTGRES_DB", "shop"));

        assertThat(overlaidOn(inspected)).isEqualTo(inspected.with(List.of(JOINED)));
    }

    private static Container overlaidOn(Container fromTheApi) {
        Inventory inventory = new Inventory(
                new DockerState("20.10.24", List.of(fromTheApi), List.of(NETWORK)),
                HostFacts.NONE,
                PolicyFile.EMPTY,
                List.of(),
                List.of(),
                DriverState.EMPTY.with(new DriverState.DriverEndpoint(JOINED, LEARNED, List.of(), Instant.EPOCH)),
                ClusterState.NONE);
        return Iterables.getOnlyElement(
                NetworkMerger.of(inventory, problem -> {}).containers());
    }

    private static Container starting(String name, String... ports) {
        return new Container(
                "c1",
                name,
                "busybox",
                null,
                Instant.EPOCH,
                Container.NetworkMode.OWN,
                null,
                Map.of(),
                Map.of(),
                Map.of(),
                List.of(),
                List.of(),
                List.of(),
                Map.of(),
                Health.STARTING,
                List.of(ports));
    }
}
