package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.reconciler.loop.Faults.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class SimulationTest {
    static LongStream seeds() {
        return LongStream.range(0, 60);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void randomOperationsConvergeToAStateThatNeitherAPassNorARestartChanges(long seed) {
        LoopFixture fixture = new LoopFixture();
        fixture.start();
        RandomOperations operations = new RandomOperations(fixture, seed);

        // Several short rounds are used, because in a long one later changes hide most early mistakes.
        for (int round = 0; round < 5; round++) {
            operations.run(20);
            fixture.loop.onUpdate(fixture.docker.list());
            fixture.thread.advance(Loop.FULL_PASS_EVERY.multipliedBy(2));

            fixture.assertConverged();
            assertThat(fixture.store.intent().liveChanges())
                    .extracting(LiveChange::container)
                    .containsExactlyInAnyOrderElementsOf(operations.acknowledged());
        }

        fixture.appliedChanges.clear();
        fixture.thread.advance(Loop.FULL_PASS_EVERY);
        fixture.start(FakeDocker.away());
        fixture.start();
        assertThat(fixture.appliedChanges).isEmpty();
    }

    /** Each step has one second to recover, so the retry must do it and not the full pass. */
    @ParameterizedTest
    @EnumSource(names = {"FAILS", "HALF_WORKS", "CRASHES"})
    void aFaultAtAnyOneCallIsRepairedByTheRetry(Outcome outcome) {
        LoopFixture simulation = new LoopFixture();
        play(simulation);
        assertThat(simulation.appliedChanges)
                .extracting(applied -> applied.change().resource().kind())
                .contains(
                        Kind.PORT,
                        Kind.ISOLATION_EXCEPTION,
                        Kind.OPTION,
                        Kind.IPTABLES_ACCEPT,
                        Kind.ROUTE,
                        Kind.NEIGHBOR,
                        Kind.HOSTS,
                        Kind.ENV);

        for (Faults.Call victim : simulation.faults.calls()) {
            if (outcome == Outcome.FAILS || victim.verb() == Faults.Verb.WRITE || victim.verb() == Faults.Verb.SAVE) {
                LoopFixture fixture = new LoopFixture();
                fixture.faults.follow(call -> call.number() == victim.number() ? outcome : Outcome.WORKS);
                assertThatCode(() -> play(fixture)).as("%s", victim).doesNotThrowAnyException();
            }
        }
    }

    private static void play(LoopFixture fixture) {
        fixture.docker.run("db", LoopFixture.labels("publish", "127.0.0.1:5432:80", "share-env", "SHARED"));
        Sandbox web = fixture.docker.run(
                "web",
                LoopFixture.labels(
                        "links", "db", "routes", "10.8.0.0/24 via db", "neighbors", "172.17.0.200=02:00:00:00:00:01"));
        List<Runnable> acts =
                List.of(fixture::start, () -> fixture.flush(web), () -> fixture.run("db", "publish", "8080:80"), () -> {
                    fixture.docker.remove("db");
                    fixture.loop.onUpdate(fixture.docker.list());
                });
        for (Runnable act : acts) {
            act.run();
            fixture.thread.advance(Duration.ofSeconds(1));
            if (fixture.faults.takeCrash()) {
                fixture.start();
            }
            fixture.assertConverged();
        }
    }
}
