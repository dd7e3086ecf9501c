package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.Policies;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailClosedTest {
    private final World world = new World();
    private boolean policyFails;

    @Test
    void aGuardedContainerIsCutOffUntilItsRulesLoadAlsoAcrossARestart() {
        world.start();
        world.faults.fail(call -> call.verb() == Faults.Verb.WRITE && call.subsystem() == Subsystem.NFTABLES);
        world.run("db", "allow", "none");
        world.run("web", "hosts", "api=10.9.0.4");
        assertThat(world.held(Scope.HOST, Kind.CUTOFF)).containsExactly("drop all traffic of 172.17.0.2");
        assertThat(world.report().whyNotReady())
                .hasValueSatisfying(why -> assertThat(why).contains("table inet netmoor", "an injected fault"));
        assertThat(world.problems()).anyMatch(problem -> problem.startsWith("db:") && problem.contains("is cut off"));

        world.journal.clear();
        world.start();
        world.thread.advance(Duration.ofMinutes(2));
        assertThat(world.journal).isEmpty();

        world.faults.end();
        world.thread.advance(Duration.ofSeconds(30));
        world.assertConverged();
        assertThat(world.report().whyNotReady()).isEmpty();
        assertThat(world.journal)
                .map(applied -> applied.change().resource().kind())
                .containsSubsequence(Kind.DEFAULT_DENY, Kind.CUTOFF);
    }

    @Test
    void aRefusedElementHoldsUpNeitherSwitchesNorTheSweepNorReadiness() {
        world.start();
        world.kernel.refuses = change -> change.after() instanceof PortForward forward
                && forward.targetPorts().contains(81);
        world.run("odd", "publish", "8081:81");

        world.run("web", "publish", "8080:80", "egress", "none");

        assertThat(world.held(Scope.HOST, Kind.OPTION))
                .anyMatch(option -> option.contains("route_localnet"))
                .anyMatch(option -> option.contains("nf_call_iptables"));
        assertThat(world.held(Scope.HOST, Kind.CUTOFF)).isEmpty();
        assertThat(world.kernel.hasStaleFlows()).isFalse();
        assertThat(world.report().problems())
                .filteredOn(Problem::isError)
                .extracting(Problem::container)
                .containsExactly("odd");
        assertThat(world.report().whyNotReady()).isEmpty();
    }

    @Test
    void routeLocalnetGoesOffWhileItsGuardCannotBeRestored() {
        world.start();
        world.run("web", "publish", "8080:80");
        world.faults.fail(call -> call.verb() == Faults.Verb.WRITE && call.subsystem() == Subsystem.NFTABLES);

        remove(Kind.RULESET);
        assertThat(world.held(Scope.HOST, Kind.OPTION)).isEmpty();

        world.faults.end();
        world.thread.advance(Duration.ofSeconds(1));
        world.assertConverged();
    }

    @Test
    void aRepairThatWaitsIsNotReportedAsMadeAndOpensNothing() {
        world.start();
        world.run("db", "allow", "none");

        IntStream.rangeClosed(0, RepairLimiter.REPAIRS_THAT_MAKE_A_FIGHT).forEach(blow -> remove(Kind.DEFAULT_DENY));

        assertThat(world.held(Scope.HOST, Kind.DEFAULT_DENY)).isEmpty();
        assertThat(world.report().in(Scope.HOST).ours()).noneMatch(DefaultDeny.class::isInstance);
        assertThat(world.held(Scope.HOST, Kind.CUTOFF)).hasSize(1);
        world.thread.advance(Duration.ofSeconds(30));
        world.assertConverged();
    }

    @Test
    void whatAFailingPolicyMadeStaysWhileItsContainersRun() {
        world.policies = () -> inventory ->
                policyFails ? without(Kind.PORT, Policies.evaluate(inventory)) : Policies.evaluate(inventory);
        world.start();
        world.run("old", "publish", "8080:80");
        world.writePolicy("containers: [{match: {name: old}, publish: ['8081:81']}]");
        world.run("doomed", "publish", "8082:80");

        policyFails = true;
        world.start();
        world.run("db", "allow", "none");
        assertThat(world.held(Scope.HOST, Kind.PORT)).hasSize(3);
        assertThat(world.held(Scope.HOST, Kind.DEFAULT_DENY)).hasSize(1);

        world.docker.remove("doomed");
        world.loop.hear(world.docker.list());
        assertThat(world.held(Scope.HOST, Kind.PORT)).hasSize(2);

        policyFails = false;
        world.writePolicy("");
        world.assertConverged();
        assertThat(world.held(Scope.HOST, Kind.PORT)).hasSize(1);
    }

    @Test
    void aContainerThatAFailingPolicyGaveNoGuardIsCutOff() {
        world.policies = () -> inventory -> without(Kind.DEFAULT_DENY, Policies.evaluate(inventory));
        world.start();

        world.run("db", "allow", "none");

        assertThat(world.held(Scope.HOST, Kind.CUTOFF)).hasSize(1);
    }

    /** As if the policy that wants this kind had thrown. */
    private static Desired without(Kind kind, Desired whole) {
        Desired part = whole.with(Map.of(
                Scope.HOST,
                whole.in(Scope.HOST).stream()
                        .filter(wanted -> wanted.resource().kind() != kind)
                        .toList()));
        return new Desired(
                part.docker(),
                part.scopes(),
                part.settings(),
                part.links(),
                part.services(),
                part.problems(),
                part.leases(),
                part.clusterRecords(),
                part.restrictions(),
                List.of(new IllegalStateException("thrown by a test")));
    }

    private void remove(Kind kind) {
        world.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(slot -> slot.kind() == kind));
        world.kernel.report(Scope.HOST);
    }
}
