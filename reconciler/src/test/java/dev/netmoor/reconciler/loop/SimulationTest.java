package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.reconciler.loop.Faults.Fate;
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
    void anyMayhemEndsInTheDesiredStateWhichNeitherAPassNorARestartChanges(long seed) {
        World world = new World();
        world.start();
        Mayhem mayhem = new Mayhem(world, seed);

        // Several short bouts, because a long one buries most early mistakes under later changes.
        for (int bout = 0; bout < 5; bout++) {
            mayhem.rage(20);
            world.loop.hear(world.docker.list());
            world.thread.advance(Loop.FULL_PASS_EVERY.multipliedBy(2));

            world.assertConverged();
            assertThat(world.store.intent().liveChanges())
                    .extracting(LiveChange::container)
                    .containsExactlyInAnyOrderElementsOf(mayhem.acknowledged());
        }

        world.journal.clear();
        world.thread.advance(Loop.FULL_PASS_EVERY);
        world.start(FakeDocker.away());
        world.start();
        assertThat(world.journal).isEmpty();
    }

    /** Each act has a second to recover, so it is the retry that must do it and not the full pass. */
    @ParameterizedTest
    @EnumSource(names = {"FAILS", "HALF_WORKS", "CRASHES"})
    void aFaultAtAnyOneCallIsMadeGoodAtOnce(Fate fate) {
        World rehearsal = new World();
        play(rehearsal);
        assertThat(rehearsal.journal)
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

        for (Faults.Call victim : rehearsal.faults.calls()) {
            if (fate == Fate.FAILS || victim.verb() == Faults.Verb.WRITE || victim.verb() == Faults.Verb.SAVE) {
                World world = new World();
                world.faults.follow(call -> call.number() == victim.number() ? fate : Fate.WORKS);
                assertThatCode(() -> play(world)).as("%s", victim).doesNotThrowAnyException();
            }
        }
    }

    private static void play(World world) {
        world.docker.run("db", World.labels("publish", "127.0.0.1:5432:80", "share-env", "SHARED"));
        Sandbox web = world.docker.run(
                "web",
                World.labels(
                        "links", "db", "routes", "10.8.0.0/24 via db", "neighbors", "172.17.0.200=02:00:00:00:00:01"));
        List<Runnable> acts =
                List.of(world::start, () -> world.flush(web), () -> world.run("db", "publish", "8080:80"), () -> {
                    world.docker.remove("db");
                    world.loop.hear(world.docker.list());
                });
        for (Runnable act : acts) {
            act.run();
            world.thread.advance(Duration.ofSeconds(1));
            if (world.faults.takeCrash()) {
                world.start();
            }
            world.assertConverged();
        }
    }
}
