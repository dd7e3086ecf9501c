package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RepairLimiterTest {
    private static final String FIGHT = "another program keeps undoing";

    private final World world = new World();

    @BeforeEach
    void start() {
        world.start();
    }

    @Test
    void repairsThatAreUndoneSlowDownAndAreReportedUntilPeace() {
        Sandbox web = runWithRoute();
        world.journal.clear();

        for (int blow = 0; blow < 200; blow++) {
            remove(web, Kind.ROUTE);
            world.thread.advance(Duration.ofMillis(100));
        }
        assertThat(world.journal)
                .hasSizeBetween(
                        RepairLimiter.REPAIRS_THAT_MAKE_A_FIGHT + 1, RepairLimiter.REPAIRS_THAT_MAKE_A_FIGHT + 5);
        assertThat(world.problems()).singleElement().asString().contains("web", FIGHT, "10.66.0.0/16");

        world.thread.advance(Duration.ofSeconds(30));
        world.assertConverged();
    }

    @Test
    void repairsThatAreFarApartAreNoFight() {
        Sandbox web = runWithRoute();

        for (int blow = 0; blow < 2 * RepairLimiter.REPAIRS_THAT_MAKE_A_FIGHT; blow++) {
            remove(web, Kind.ROUTE);
            world.assertConverged();
            world.thread.advance(Duration.ofSeconds(5));
        }
    }

    @Test
    void aFightDelaysNeitherOtherRepairsNorANewSetting() {
        Sandbox web = runWithRoute("hosts", "api=10.9.0.4");
        startFight(web, Kind.ROUTE);

        remove(web, Kind.HOSTS);
        assertThat(world.held(web, Kind.HOSTS)).hasSize(1);

        world.writePolicy("containers: [{match: {name: web}, routes: [blackhole 10.67.0.0/16]}]");
        assertThat(world.held(web, Kind.ROUTE)).contains("route blackhole 10.67.0.0/16");
    }

    @Test
    void anOptionIsNotTurnedOnWhileTheRepairOfItsGuardWaits() {
        world.run("web", "publish", "127.0.0.1:8080:80");
        startFight(Scope.HOST, Kind.LOOPBACK_GUARD);

        remove(Scope.HOST, Kind.OPTION);
        assertThat(world.held(Scope.HOST, Kind.OPTION)).isEmpty();

        world.thread.advance(Duration.ofSeconds(20));
        world.assertConverged();
    }

    @Test
    void aScopeThatFailsDuringAFightIsNotRetriedWithoutPause() {
        Sandbox web = runWithRoute();
        startFight(web, Kind.ROUTE);
        AtomicInteger attempts = new AtomicInteger();
        world.faults.fail(call -> call.verb() == Faults.Verb.ENTER && attempts.incrementAndGet() < 100);

        world.thread.advance(Duration.ofSeconds(20));

        assertThat(attempts).hasValueBetween(5, 15);
    }

    private Sandbox runWithRoute(String... otherSettings) {
        world.kernel.hasVeth = sandbox -> true;
        return world.run(
                "web",
                Stream.concat(Stream.of("routes", "blackhole 10.66.0.0/16"), Stream.of(otherSettings))
                        .toArray(String[]::new));
    }

    private void startFight(Scope scope, Kind kind) {
        IntStream.rangeClosed(0, RepairLimiter.REPAIRS_THAT_MAKE_A_FIGHT).forEach(blow -> remove(scope, kind));
        assertThat(world.problems()).singleElement().asString().contains(FIGHT);
        assertThat(world.held(scope, kind)).isEmpty();
    }

    private void remove(Scope scope, Kind kind) {
        world.kernel.tamper(scope, ours -> ours.keySet().removeIf(slot -> slot.kind() == kind));
        world.kernel.report(scope);
    }
}
