package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.reconciler.loop.scope.RepairLimiter;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RepairLimiterTest {
    private static final String REPEATED_DRIFT = "another program keeps undoing";

    private final LoopFixture fixture = new LoopFixture();

    @BeforeEach
    void start() {
        fixture.start();
    }

    @Test
    void repeatedDriftIsThrottledAndReportedUntilItStops() {
        Sandbox web = runWithRoute();
        fixture.appliedChanges.clear();

        for (int blow = 0; blow < 200; blow++) {
            remove(web, Kind.ROUTE);
            fixture.thread.advance(Duration.ofMillis(100));
        }
        assertThat(fixture.appliedChanges)
                .hasSizeBetween(RepairLimiter.THROTTLE_THRESHOLD + 1, RepairLimiter.THROTTLE_THRESHOLD + 5);
        assertThat(fixture.problems()).singleElement().asString().contains("web", REPEATED_DRIFT, "10.66.0.0/16");

        fixture.thread.advance(Duration.ofSeconds(30));
        fixture.assertConverged();
    }

    @Test
    void repairsThatAreFarApartAreNotThrottled() {
        Sandbox web = runWithRoute();

        for (int blow = 0; blow < 2 * RepairLimiter.THROTTLE_THRESHOLD; blow++) {
            remove(web, Kind.ROUTE);
            fixture.assertConverged();
            fixture.thread.advance(Duration.ofSeconds(5));
        }
    }

    @Test
    void throttlingDelaysNeitherOtherRepairsNorANewSetting() {
        Sandbox web = runWithRoute("hosts", "api=10.9.0.4");
        startRepeatedDrift(web, Kind.ROUTE);

        remove(web, Kind.HOSTS);
        assertThat(fixture.held(web, Kind.HOSTS)).hasSize(1);

        fixture.writePolicy("containers: [{match: {name: web}, routes: [blackhole 10.67.0.0/16]}]");
        assertThat(fixture.held(web, Kind.ROUTE)).contains("route blackhole 10.67.0.0/16");
    }

    @Test
    void anOptionIsNotTurnedOnWhileTheRepairOfItsGuardWaits() {
        fixture.run("web", "publish", "127.0.0.1:8080:80");
        startRepeatedDrift(Scope.HOST, Kind.LOOPBACK_GUARD);

        remove(Scope.HOST, Kind.OPTION);
        assertThat(fixture.held(Scope.HOST, Kind.OPTION)).isEmpty();

        fixture.thread.advance(Duration.ofSeconds(20));
        fixture.assertConverged();
    }

    @Test
    void aScopeThatFailsWhileThrottledIsRetriedWithBackoff() {
        Sandbox web = runWithRoute();
        startRepeatedDrift(web, Kind.ROUTE);
        AtomicInteger attempts = new AtomicInteger();
        fixture.faults.fail(call -> call.verb() == Faults.Verb.ENTER && attempts.incrementAndGet() < 100);

        fixture.thread.advance(Duration.ofSeconds(20));

        assertThat(attempts).hasValueBetween(5, 15);
    }

    private Sandbox runWithRoute(String... otherSettings) {
        fixture.kernel.hasVeth = sandbox -> true;
        return fixture.run(
                "web",
                Stream.concat(Stream.of("routes", "blackhole 10.66.0.0/16"), Stream.of(otherSettings))
                        .toArray(String[]::new));
    }

    private void startRepeatedDrift(Scope scope, Kind kind) {
        IntStream.rangeClosed(0, RepairLimiter.THROTTLE_THRESHOLD).forEach(blow -> remove(scope, kind));
        assertThat(fixture.problems()).singleElement().asString().contains(REPEATED_DRIFT);
        assertThat(fixture.held(scope, kind)).isEmpty();
    }

    private void remove(Scope scope, Kind kind) {
        fixture.kernel.tamper(scope, ours -> ours.keySet().removeIf(key -> key.kind() == kind));
        fixture.kernel.report(scope);
    }
}
