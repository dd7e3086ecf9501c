package dev.netmoor.reconciler.source.docker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DockerSourceTest {
    private static final Duration NEVER = Duration.ofHours(1);
    private static final DockerSource.Timing EVENTS_ONLY = new DockerSource.Timing(Duration.ofSeconds(30), NEVER);
    private static final DockerSource.Timing FAST_RESYNC =
            new DockerSource.Timing(Duration.ofSeconds(30), Duration.ofMillis(100));
    private static final DockerSource.Timing SHORT_TIMEOUT =
            new DockerSource.Timing(Duration.ofMillis(300), Duration.ofMillis(700));

    private final List<DockerUpdate> updates = new CopyOnWriteArrayList<>();
    private MockEngine engine;
    private DockerSource source;

    @BeforeEach
    void prepare(@TempDir Path directory) {
        engine = new MockEngine(directory);
    }

    @AfterEach
    void closingLeavesNoSocketAndNoThread() throws IOException {
        try (MockEngine closing = engine) {
            source.close();
            eventually(() -> assertThat(engine.connections()).as("open sockets").isZero());
            eventually(() -> assertThat(threads()).as("threads").isZero());
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DOCKER_20_10", "DOCKER_29"})
    void eachEventHasItsContainerReadAgain(DockerRelease release) throws IOException {
        follow(release, EVENTS_ONLY);

        for (String action : List.of("create", "start", "connect", "rename", "disconnect", "die")) {
            int pid = engine.run("web");
            engine.emit(action, "web");
            awaitRunning(Map.of("web", pid));
        }
        engine.remove("web");
        engine.emit("destroy", "web");
        awaitRunning(Map.of());
        // A slow inspect adds a list that is filtered to its container.
        assertThat(engine.requests("/containers/json"))
                .filteredOn(path -> !path.contains("filters"))
                .hasSize(1);
    }

    @Test
    void eventsOfUnknownKindsArePassedOver() throws IOException {
        follow(DockerRelease.DOCKER_29, EVENTS_ONLY);
        int pid = engine.run("web");

        engine.stream("{\"Type\": \"teleporter\", \"Action\": \"beam\", \"Actor\": null}\n{}\n");
        engine.emit("start", "web");

        awaitRunning(Map.of("web", pid));
        assertThat(updates).allMatch(update -> update.problems().isEmpty());
    }

    @Test
    void listingFindsChangesThatAStalledStreamMissed() throws IOException {
        follow(DockerRelease.DOCKER_29, FAST_RESYNC);

        awaitRunning(Map.of("web", engine.run("web")));
        awaitRunning(Map.of("web", engine.run("web")));
        engine.remove("web");
        awaitRunning(Map.of());
    }

    @Test
    void eventsLostDoubledAndReorderedChangeNothingInTheEnd() throws IOException {
        follow(DockerRelease.DOCKER_29, FAST_RESYNC);
        Random random = new Random(3);
        Map<String, Integer> running = new HashMap<>();
        List<Runnable> events = new ArrayList<>();

        for (int transaction = 0; transaction < 200; transaction++) {
            String name = "c" + random.nextInt(8);
            boolean starts = random.nextInt(3) > 0;
            if (starts) {
                running.put(name, engine.run(name));
            } else {
                running.remove(name);
                engine.remove(name);
            }
            events.addAll(
                    Collections.nCopies(random.nextInt(3), () -> engine.emit(starts ? "start" : "destroy", name)));
            if (!events.isEmpty()) {
                events.remove(random.nextInt(events.size())).run();
            }
        }
        awaitRunning(running);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "not JSON\n"})
    void aStreamThatEndsOrBreaksIsReportedAndOpenedAgain(String last) throws IOException {
        follow(DockerRelease.DOCKER_29, EVENTS_ONLY);
        int pid = engine.run("web");

        engine.stream(last);

        awaitRunning(Map.of("web", pid));
        assertThat(updates).anyMatch(update -> update.dockerState() == null);
    }

    @Test
    void anEngineThatComesBackUpgradedIsNegotiatedWithAnew() throws IOException {
        follow(DockerRelease.DOCKER_20_10, EVENTS_ONLY);
        engine.close();
        awaitProblem("cannot reach Docker");

        int pid = engine.run("web");
        engine.start(DockerRelease.DOCKER_29);

        awaitRunning(Map.of("web", pid));
        assertThat(latest().dockerState().version()).isEqualTo(DockerRelease.DOCKER_29.version);
    }

    @Test
    void aHungEngineIsUnknownAndNotEmptyAndCollectsNoSockets() throws IOException {
        follow(DockerRelease.DOCKER_29, SHORT_TIMEOUT);
        int pid = engine.run("web");
        int pings = engine.requests("/_ping").size();

        engine.hangOn("/");
        eventually(() -> assertThat(engine.requests("/_ping")).hasSizeGreaterThan(pings + 2));
        awaitProblem("did not answer");
        assertThat(latest().dockerState()).isNull();
        eventually(() -> assertThat(engine.connections()).isLessThan(2));

        engine.recover();
        awaitRunning(Map.of("web", pid));
    }

    @Test
    void oneHungInspectHoldsUpNoOtherContainer() throws IOException {
        follow(DockerRelease.DOCKER_29, EVENTS_ONLY);
        engine.hangOn(DockerRelease.idOf("stuck"));
        engine.run("stuck");
        int pid = engine.run("web");

        engine.emit("start", "stuck");
        engine.emit("start", "web");

        awaitRunning(Map.of("web", pid));
        assertThat(latest().problems())
                .as("the hung one has not even timed out")
                .isEmpty();
    }

    @Test
    void aContainerWhoseInspectHangsStaysAsItWasKnownUntilItAnswers() throws IOException {
        follow(DockerRelease.DOCKER_29, SHORT_TIMEOUT);
        int before = engine.run("web");
        awaitRunning(Map.of("web", before));

        engine.hangOn(DockerRelease.idOf("web"));
        int after = engine.run("web");
        awaitProblem("web: docker inspect");
        awaitRunning(Map.of("web", before));

        engine.recover();
        awaitRunning(Map.of("web", after));
    }

    @Test
    void aStartingContainerKeepsItsAddressThoughItsInspectTimesOutAndRoundsPass() throws IOException {
        beginToStartWeb(SHORT_TIMEOUT);
        int armed = updates.size() - 1;

        awaitProblem("web: docker inspect");
        int rounds = engine.requests("/events").size();
        eventually(() -> assertThat(engine.requests("/events")).hasSizeGreaterThan(rounds + 2));

        assertThat(updates.stream().skip(armed))
                .filteredOn(update -> update.dockerState() != null)
                .isNotEmpty()
                .allSatisfy(update -> assertThat(addressesIn(update)).containsExactly("172.20.0.2"));
    }

    @Test
    void aStartThatFailsWithNoEventGivesUpItsAddress() throws IOException {
        beginToStartWeb(FAST_RESYNC);

        engine.recover();

        eventually(() -> assertThat(addressesIn(latest())).isEmpty());
    }

    @Test
    void catchUpFindsChangesWhoseEventHasNotArrived() throws IOException {
        follow(DockerRelease.DOCKER_29, EVENTS_ONLY);
        int pid = engine.run("web");

        source.catchUp().block();

        awaitRunning(Map.of("web", pid));
    }

    @Test
    void aBurstOfEventsLeavesFewSocketsOpen() throws IOException {
        follow(DockerRelease.DOCKER_29, EVENTS_ONLY);
        Map<String, Integer> running = IntStream.range(0, 30)
                .mapToObj(number -> "c" + number)
                .collect(Collectors.toMap(name -> name, engine::run));
        engine.gather("/containers/", running.size());

        running.keySet().forEach(name -> engine.emit("start", name));

        awaitRunning(running);
        eventually(() -> assertThat(engine.connections())
                .as("those that are kept, and the event stream")
                .isLessThanOrEqualTo(9));
    }

    /** Resync intervals this short cancel requests at every stage. */
    @Test
    void hundredsOfRoundsLeakNoSocketAndNoThread() throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web");
        start(new DockerSource.Timing(Duration.ofSeconds(30), Duration.ofMillis(3)));

        eventually(() -> assertThat(engine.requests("/events")).hasSizeGreaterThan(400));

        eventually(() -> assertThat(engine.connections()).as("open sockets").isLessThan(6));
        assertThat(threads()).isLessThan(200);
    }

    private void follow(DockerRelease release, DockerSource.Timing timing) throws IOException {
        engine.start(release);
        start(timing);
        awaitRunning(Map.of());
    }

    /** As with dockerd, the network shows the address, and the container cannot be inspected until it runs. */
    private void beginToStartWeb(DockerSource.Timing timing) throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web", container -> {
            container
                    .withObject("/State")
                    .put("Status", "created")
                    .put("Running", false)
                    .put("Pid", 0);
            container.withObject("/NetworkSettings/Networks").removeAll();
        });
        start(timing);
        eventually(() -> {
            assertThat(latest().dockerState()).isNotNull();
            assertThat(latest().dockerState().containers()).hasSize(1);
        });

        engine.hangOn("/containers/" + DockerRelease.idOf("web"));
        engine.answer(
                "/networks/" + DockerRelease.NETWORK_ID,
                200,
                "{\"Containers\": {\"%s\": {\"IPv4Address\": \"172.20.0.2/16\"}}}"
                        .formatted(DockerRelease.idOf("web")));
        // Unlike dockerd, the mock replays no events to a new subscriber, so the event is repeated.
        eventually(() -> {
            engine.emit("connect", "web");
            assertThat(addressesIn(latest())).containsExactly("172.20.0.2");
        });
    }

    private static List<String> addressesIn(DockerUpdate update) {
        return Stream.ofNullable(update.dockerState())
                .flatMap(known -> known.containers().stream())
                .flatMap(container -> container.endpoints().stream())
                .flatMap(endpoint -> endpoint.addresses().stream())
                .map(Object::toString)
                .toList();
    }

    private void start(DockerSource.Timing timing) {
        source = new DockerSource(engine.host(), timing, DockerState.EMPTY, updates::add);
        source.start(() -> DriverState.EMPTY);
    }

    private DockerUpdate latest() {
        assertThat(updates).isNotEmpty();
        return updates.get(updates.size() - 1);
    }

    private void awaitRunning(Map<String, Integer> pids) {
        eventually(() -> {
            DockerUpdate update = latest();
            assertThat(update.dockerState()).as("%s", update.problems()).isNotNull();
            assertThat(update.dockerState().containers().stream()
                            .collect(Collectors.toMap(
                                    Container::name,
                                    container -> container.sandbox().pid())))
                    .isEqualTo(pids);
        });
    }

    private void awaitProblem(String text) {
        eventually(() -> assertThat(latest().problems().toString()).contains(text));
    }

    private static long threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("docker-"))
                .count();
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofSeconds(20))
                .pollInterval(Duration.ofMillis(10))
                .untilAsserted(assertion);
    }
}
