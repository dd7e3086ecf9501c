package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.reconciler.loop.Faults.Fate;
import dev.netmoor.reconciler.loop.Faults.Verb;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How much of the host a pass reads. */
class ReadSetTest {
    private final World world = new World();
    private final List<ReadSet> readings = world.kernel.readingsOfHost;

    @BeforeEach
    void haveABusyHost() {
        world.start();
        IntStream.range(0, 20).forEach(number -> world.run("app" + number, "publish", 9000 + number + ":80"));
        readings.clear();
    }

    @AfterEach
    void allIsInPlace() {
        world.assertConverged();
    }

    @Test
    void aNewContainerHasOnlyItsOwnPlacesRead() {
        List<Scope> earlier = world.kernel.scopes();
        world.kernel.hasVeth = sandbox -> !earlier.contains(sandbox);
        int surveys = world.kernel.surveys;

        world.run("web", "publish", "8080:80");

        assertThat(readings).singleElement().satisfies(focus -> {
            assertThat(focus.whole()).isEmpty();
            assertThat(focus.places().keySet())
                    .map(ResourceKey::kind)
                    .containsExactlyInAnyOrder(Kind.PORT, Kind.HAIRPIN, Kind.OPTION);
        });
        assertThat(world.kernel.surveys).isEqualTo(surveys);
    }

    @Test
    void aNewContainerWhoseVethIsNotFoundHasTheHostSurveyed() {
        int surveys = world.kernel.surveys;

        world.run("web", "publish", "8080:80");

        assertThat(world.kernel.surveys).isEqualTo(surveys + 1);
    }

    @Test
    void whatOnlyPassesToAnotherCauseIsNotRead() {
        world.docker.stop("app0");
        world.loop.hear(world.docker.list());

        assertThat(readings)
                .flatMap(focus -> focus.places().keySet())
                .map(ResourceKey::kind)
                .containsExactlyInAnyOrder(Kind.PORT, Kind.HAIRPIN);
    }

    @Test
    void driftHasItsSubsystemReadWhole() {
        world.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(slot -> slot.kind() == Kind.PORT));

        world.loop.suspect(new Drift(Scope.HOST, Set.of(Subsystem.NFTABLES)));

        assertThat(readings).map(ReadSet::whole).containsExactly(Set.of(Subsystem.NFTABLES));
    }

    @Test
    void theFullPassReadsEverything() {
        world.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(slot -> slot.kind() == Kind.PORT));

        world.thread.advance(Loop.FULL_PASS_EVERY);

        assertThat(readings).containsExactly(ReadSet.ALL);
    }

    @Test
    void aFailureIsJudgedOnAReadingOfEverything() {
        AtomicBoolean first = new AtomicBoolean(true);
        world.faults.follow(call -> call.verb() == Verb.WRITE && first.getAndSet(false) ? Fate.FAILS : Fate.WORKS);

        world.run("web", "publish", "8080:80");

        assertThat(readings).hasSize(2).endsWith(ReadSet.ALL);
    }

    @Test
    void aRivalForAPlaceLosesToItsHolderAndGetsItWhenThatGoes() {
        String holder = "blackhole 10.66.0.0/16";
        String rival = "prohibit 10.66.0.0/16";
        world.writePolicy("host: {routes: [" + holder + "]}");

        world.writePolicy("host: {routes: [" + holder + ", " + rival + "]}");
        assertThat(world.held(Scope.HOST, Kind.ROUTE))
                .singleElement()
                .asString()
                .contains("blackhole");
        assertThat(world.problems()).singleElement().asString().contains("loses to");

        world.writePolicy("host: {routes: [" + rival + "]}");
        assertThat(world.held(Scope.HOST, Kind.ROUTE))
                .singleElement()
                .asString()
                .contains("prohibit");
    }

    @Test
    void aRouteThatNamesNoDeviceHasAllRoutesRead() {
        world.writePolicy("host: {routes: [10.30.0.0/16 via 172.17.0.77]}");

        assertThat(readings).map(ReadSet::whole).containsExactly(Set.of(Subsystem.ROUTES, Subsystem.NEIGHBORS));
        assertThat(world.held(Scope.HOST, Kind.ROUTE))
                .singleElement()
                .asString()
                .contains("dev eth0");
    }
}
