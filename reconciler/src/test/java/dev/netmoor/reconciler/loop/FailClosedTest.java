package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.loop.scope.RepairLimiter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailClosedTest {
    private final LoopFixture fixture = new LoopFixture();
    private boolean policyFails;

    @Test
    void aGuardedContainerIsCutOffUntilItsRulesLoadAlsoAcrossARestart() {
        fixture.start();
        fixture.faults.fail(call -> call.verb() == Faults.Verb.WRITE && call.subsystem() == Subsystem.NFTABLES);
        fixture.run("db", "allow", "none");
        fixture.run("web", "hosts", "api=10.9.0.4");
        assertThat(fixture.held(Scope.HOST, Kind.CUTOFF)).containsExactly("drop all traffic of 172.17.0.2");
        assertThat(fixture.report().whyNotReady())
                .hasValueSatisfying(why -> assertThat(why).contains("table inet netmoor", "an injected fault"));
        assertThat(fixture.problems()).anyMatch(problem -> problem.startsWith("db:") && problem.contains("is cut off"));

        fixture.appliedChanges.clear();
        fixture.start();
        fixture.thread.advance(Duration.ofMinutes(2));
        assertThat(fixture.appliedChanges).isEmpty();

        fixture.faults.end();
        fixture.thread.advance(Duration.ofSeconds(30));
        fixture.assertConverged();
        assertThat(fixture.report().whyNotReady()).isEmpty();
        assertThat(fixture.appliedChanges)
                .map(applied -> applied.change().resource().kind())
                .containsSubsequence(Kind.DEFAULT_DENY, Kind.CUTOFF);
    }

    @Test
    void unclaimedVethsAreClosedForARunningContainerButNotForOneThatHasJustExited() {
        fixture.start();
        fixture.kernel.unclaimedPorts.add(new BridgePort("vethOfAnother", "docker0", BridgePort.NOBODY));
        fixture.kernel.hasVeth = exitsDuringTheLookup -> {
            fixture.kernel.end(exitsDuringTheLookup);
            return false;
        };

        fixture.run("brief", "egress", "none");

        assertThat(fixture.appliedChanges)
                .noneMatch(applied -> applied.change().resource().kind() == Kind.PORT_SECURITY);

        fixture.kernel.hasVeth = sandbox -> false;
        fixture.run("hidden", "egress", "none");

        assertThat(fixture.held(Scope.HOST, Kind.PORT_SECURITY))
                .singleElement()
                .asString()
                .contains("vethOfAnother");
    }

    @Test
    void aRejectedElementBlocksNeitherSysctlsNorConntrackCleanUpNorReadiness() {
        fixture.start();
        fixture.kernel.refuses = change -> change.after() instanceof PortForward forward
                && forward.targetPorts().contains(81);
        fixture.run("odd", "publish", "8081:81");

        fixture.run("web", "publish", "8080:80", "egress", "none");

        assertThat(fixture.held(Scope.HOST, Kind.OPTION))
                .anyMatch(option -> option.contains("route_localnet"))
                .anyMatch(option -> option.contains("nf_call_iptables"));
        assertThat(fixture.held(Scope.HOST, Kind.CUTOFF)).isEmpty();
        assertThat(fixture.kernel.hasStaleFlows()).isFalse();
        assertThat(fixture.report().problems())
                .filteredOn(Problem::isError)
                .extracting(Problem::container)
                .containsExactly("odd");
        assertThat(fixture.report().whyNotReady()).isEmpty();
    }

    @Test
    void routeLocalnetGoesOffWhileItsGuardCannotBeRestored() {
        fixture.start();
        fixture.run("web", "publish", "8080:80");
        fixture.faults.fail(call -> call.verb() == Faults.Verb.WRITE && call.subsystem() == Subsystem.NFTABLES);

        remove(Kind.RULESET);
        assertThat(fixture.held(Scope.HOST, Kind.OPTION)).isEmpty();

        fixture.faults.end();
        fixture.thread.advance(Duration.ofSeconds(1));
        fixture.assertConverged();
    }

    @Test
    void aRepairThatWaitsIsNotReportedAsMadeAndOpensNothing() {
        fixture.start();
        fixture.run("db", "allow", "none");

        IntStream.rangeClosed(0, RepairLimiter.THROTTLE_THRESHOLD).forEach(blow -> remove(Kind.DEFAULT_DENY));

        assertThat(fixture.held(Scope.HOST, Kind.DEFAULT_DENY)).isEmpty();
        assertThat(fixture.report().in(Scope.HOST).ours()).noneMatch(DefaultDeny.class::isInstance);
        assertThat(fixture.held(Scope.HOST, Kind.CUTOFF)).hasSize(1);
        fixture.thread.advance(Duration.ofSeconds(30));
        fixture.assertConverged();
    }

    @Test
    void whatAFailingPolicyMadeStaysWhileItsContainersRun() {
        fixture.policies = () -> inventory ->
                policyFails ? without(Kind.PORT, Policies.evaluate(inventory)) : Policies.evaluate(inventory);
        fixture.start();
        fixture.run("old", "publish", "8080:80");
        fixture.writePolicy("containers: [{match: {name: old}, publish: ['8081:81']}]");
        fixture.run("doomed", "publish", "8082:80");

        policyFails = true;
        fixture.start();
        fixture.run("db", "allow", "none");
        assertThat(fixture.held(Scope.HOST, Kind.PORT)).hasSize(3);
        assertThat(fixture.held(Scope.HOST, Kind.DEFAULT_DENY)).hasSize(1);

        fixture.docker.remove("doomed");
        fixture.loop.onUpdate(fixture.docker.list());
        assertThat(fixture.held(Scope.HOST, Kind.PORT)).hasSize(2);

        policyFails = false;
        fixture.writePolicy("");
        fixture.assertConverged();
        assertThat(fixture.held(Scope.HOST, Kind.PORT)).hasSize(1);
    }

    @Test
    void aContainerThatAFailingPolicyGaveNoGuardIsCutOff() {
        fixture.policies = () -> inventory -> without(Kind.DEFAULT_DENY, Policies.evaluate(inventory));
        fixture.start();

        fixture.run("db", "allow", "none");

        assertThat(fixture.held(Scope.HOST, Kind.CUTOFF)).hasSize(1);
    }

    /** Returns the desired state as it would be if the policy for this kind had thrown. */
    private static Desired without(Kind kind, Desired whole) {
        Desired part = whole.with(Map.of(
                Scope.HOST,
                whole.in(Scope.HOST).stream()
                        .filter(item -> item.resource().kind() != kind)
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
        fixture.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(key -> key.kind() == kind));
        fixture.kernel.report(Scope.HOST);
    }
}
