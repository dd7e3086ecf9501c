package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.reconciler.loop.Faults.Outcome;
import dev.netmoor.reconciler.loop.Faults.Verb;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests how much of the host a pass reads. */
class ReadSetTest {
    private final LoopFixture fixture = new LoopFixture();
    private final List<ReadSet> readings = fixture.kernel.readingsOfHost;

    @BeforeEach
    void haveABusyHost() {
        fixture.start();
        IntStream.range(0, 20).forEach(number -> fixture.run("app" + number, "publish", 9000 + number + ":80"));
        readings.clear();
    }

    @AfterEach
    void allIsInPlace() {
        fixture.assertConverged();
    }

    @Test
    void aNewContainerCausesAReadOfOnlyItsOwnKeys() {
        List<Scope> earlier = fixture.kernel.scopes();
        fixture.kernel.hasVeth = sandbox -> !earlier.contains(sandbox);
        int hostFactReads = fixture.kernel.hostFactReads;

        fixture.run("web", "publish", "8080:80");

        assertThat(readings).singleElement().satisfies(readSet -> {
            assertThat(readSet.whole()).isEmpty();
            assertThat(readSet.places().keySet())
                    .map(ResourceKey::kind)
                    .containsExactlyInAnyOrder(Kind.PORT, Kind.HAIRPIN, Kind.OPTION);
        });
        assertThat(fixture.kernel.hostFactReads).isEqualTo(hostFactReads);
    }

    @Test
    void aNewContainerWhoseVethIsNotFoundCausesAReadOfAllHostFacts() {
        int hostFactReads = fixture.kernel.hostFactReads;

        fixture.run("web", "publish", "8080:80");

        assertThat(fixture.kernel.hostFactReads).isEqualTo(hostFactReads + 1);
    }

    @Test
    void aChangeOfProvenanceAloneCausesNoRead() {
        fixture.docker.stop("app0");
        fixture.loop.onUpdate(fixture.docker.list());

        assertThat(readings)
                .flatMap(readSet -> readSet.places().keySet())
                .map(ResourceKey::kind)
                .containsExactlyInAnyOrder(Kind.PORT, Kind.HAIRPIN);
    }

    @Test
    void driftHasItsSubsystemReadWhole() {
        fixture.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(key -> key.kind() == Kind.PORT));

        fixture.loop.onDrift(new Drift(Scope.HOST, Set.of(Subsystem.NFTABLES)));

        assertThat(readings).map(ReadSet::whole).containsExactly(Set.of(Subsystem.NFTABLES));
    }

    @Test
    void theFullPassReadsEverything() {
        fixture.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(key -> key.kind() == Kind.PORT));

        fixture.thread.advance(Loop.FULL_PASS_EVERY);

        assertThat(readings).flatMap(ReadSet::whole).containsExactlyInAnyOrder(Subsystem.values());
    }

    @Test
    void theFullPassListsTheRulesAgainOnlyAfterATransaction() {
        fixture.thread.advance(Loop.FULL_PASS_EVERY.multipliedBy(3));
        assertThat(fixture.kernel.audits).isEqualTo(1);

        fixture.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(key -> key.kind() == Kind.PORT));
        fixture.thread.advance(Loop.FULL_PASS_EVERY);

        assertThat(fixture.held(Scope.HOST, Kind.PORT)).hasSize(20);
    }

    @Test
    void aFailureCausesAFullRead() {
        AtomicBoolean first = new AtomicBoolean(true);
        fixture.faults.follow(
                call -> call.verb() == Verb.WRITE && first.getAndSet(false) ? Outcome.FAILS : Outcome.WORKS);

        fixture.run("web", "publish", "8080:80");

        assertThat(readings).hasSize(2).endsWith(ReadSet.ALL);
    }

    @Test
    void aSecondClaimOnAKeyAppliesOnlyAfterTheFirstIsRemoved() {
        String holder = "blackhole 10.66.0.0/16";
        String conflict = "prohibit 10.66.0.0/16";
        fixture.writePolicy("host: {routes: [" + holder + "]}");

        fixture.writePolicy("host: {routes: [" + holder + ", " + conflict + "]}");
        assertThat(fixture.held(Scope.HOST, Kind.ROUTE))
                .singleElement()
                .asString()
                .contains("blackhole");
        assertThat(fixture.problems()).singleElement().asString().contains("loses to");

        fixture.writePolicy("host: {routes: [" + conflict + "]}");
        assertThat(fixture.held(Scope.HOST, Kind.ROUTE))
                .singleElement()
                .asString()
                .contains("prohibit");
    }

    @Test
    void aRouteThatNamesNoDeviceHasAllRoutesRead() {
        fixture.writePolicy("host: {routes: [10.30.0.0/16 via 172.17.0.77]}");

        assertThat(readings).map(ReadSet::whole).containsExactly(Set.of(Subsystem.ROUTES, Subsystem.NEIGHBORS));
        assertThat(fixture.held(Scope.HOST, Kind.ROUTE))
                .singleElement()
                .asString()
                .contains("dev eth0");
    }
}
