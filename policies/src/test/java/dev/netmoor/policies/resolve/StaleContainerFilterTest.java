package dev.netmoor.policies.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Sandbox;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StaleContainerFilterTest {
    private static final Container STARTING = container("starting", "web", false, "front", "172.18.0.2");

    @Test
    void aStartingContainerTakesItsAddressFromOneWhoseStopIsNotYetReported() {
        var running = container("running", "old", true, "front", "172.18.0.2");

        assertThat(StaleContainerFilter.currentIn(new DockerState("28.5", List.of(STARTING, running), List.of())))
                .containsExactly(STARTING);
    }

    @ParameterizedTest
    @CsvSource({
        "app, front, 172.18.0.2, held",
        "web, front, 172.18.0.3, held",
        "app, front, 172.18.0.3, held starting",
        "app, back,  172.18.0.2, held starting"
    })
    void aHeldContainerTakesItsNameAndAddressFromAnEarlierStart(
            String name, String network, String address, String current) {
        assertThat(currentBeside(container("held", name, true, network, address)))
                .containsExactly(current.split(" "));
    }

    @Test
    void aHeldContainerThatNeverGotAProcessTakesNothing() {
        assertThat(currentBeside(
                        container("held", "web", true, "front", "172.18.0.2").stopped()))
                .containsExactly("starting");
    }

    private static List<String> currentBeside(Container held) {
        var docker = new HeldContainer(held, List.of()).addedTo(new DockerState("28.5", List.of(STARTING), List.of()));
        return StaleContainerFilter.currentIn(docker).stream()
                .map(Container::id)
                .toList();
    }

    private static Container container(String id, String name, boolean running, String network, String address) {
        return new Container(
                id,
                name,
                "busybox",
                running ? new Sandbox(id, 100, null, null, true, true) : null,
                Instant.EPOCH,
                Container.NetworkMode.OWN,
                null,
                Map.of(),
                Map.of(),
                Map.of(),
                List.of(),
                List.of(Endpoint.of(network, null, List.of(IpAddress.parse(address)))),
                List.of(),
                Map.of(),
                Health.STARTING,
                List.of());
    }
}
