package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.firewall.FirewallPolicy;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class FailingPolicyTest {
    private final TestHost host = new TestHost();

    @Test
    void theOtherPoliciesGoOnAndItsSettingsAreReported() {
        host.run("db", "netmoor.allow=none");
        host.run("web", "netmoor.publish=80");
        List<Lease> leases = host.desired().leases();
        Desired desired = evaluateFailing(computation ->
                computation.getClass().getPackageName().endsWith(".ports") && !(computation instanceof Policy));

        assertThat(desired.bugs()).hasSize(1);
        assertThat(desired.in(Scope.HOST, PortForward.class)).isEmpty();
        assertThat(new Enforcement(desired, desired.in(Scope.HOST, Resource.class)).breaches())
                .isEmpty();
        assertThat(desired.in(Scope.HOST, DefaultDeny.class)).hasSize(1);
        assertThat(desired.leases()).isNotEmpty().isEqualTo(leases);
        assertThat(desired.problems())
                .extracting(Problem::container, Problem::place)
                .containsExactly(tuple(null, "ports"), tuple("web", "label netmoor.publish"));
    }

    @Test
    void aFirewallPolicyThatFailsForOneContainerLeavesItToBeCutOffAndTheOthersInForce() {
        host.run("db", "netmoor.allow=none");
        host.run("web", "netmoor.allow=80 from any");

        Desired desired = evaluateFailing(computation -> computation instanceof FirewallPolicy policy
                && policy.container().name().equals("db"));

        assertThat(new Enforcement(desired, desired.in(Scope.HOST, Resource.class))
                        .breaches()
                        .keySet())
                .singleElement()
                .satisfies(breach -> assertThat(breach.cutoffs()).contains(Cutoff.of(IpAddress.parse("172.17.0.2"))));
        assertThat(desired.in(Scope.HOST, DefaultDeny.class))
                .extracting(deny -> deny.address().toString())
                .containsExactly("172.17.0.3");
        assertThat(desired.problems())
                .extracting(Problem::container, Problem::code)
                .containsExactly(tuple(null, ProblemCode.INTERNAL_ERROR), tuple("db", ProblemCode.INTERNAL_ERROR));
    }

    @Test
    void ifEveryPolicyFailsEachRestrictedContainerIsCutOffAndNoOtherIs() {
        host.run("db", "netmoor.allow=none");
        host.run("job", "netmoor.routes=default via vpn");
        host.run("web", "netmoor.publish=80");

        Desired desired = evaluateFailing(Policy.class::isInstance);

        assertThat(desired.restrictions())
                .allMatch(Restriction::needsItsCutoffs)
                .flatExtracting(Restriction::cutoffs)
                .containsExactlyInAnyOrder(
                        Cutoff.of(IpAddress.parse("172.17.0.2")),
                        Cutoff.ofPort("db-bridge"),
                        Cutoff.of(IpAddress.parse("172.17.0.3")),
                        Cutoff.ofPort("job-bridge"));
    }

    @Test
    void aContainerWhoseSettingsCannotBeReadIsClosedAndNoOtherIs() {
        host.run("db");
        host.run("web", "netmoor.publish=8080:80");

        Desired desired =
                Policies.evaluate(host.inventory().with(List.of(new LiveChange("db", Key.PUBLISH, null, false))));

        assertThat(desired.in(Scope.HOST, DefaultDeny.class))
                .extracting(guard -> guard.address().toString())
                .containsExactly("172.17.0.2", "172.17.0.2");
        assertThat(desired.in(Scope.HOST, PortForward.class)).hasSize(1);
        assertThat(desired.problems()).singleElement().asString().startsWith("db: its settings: netmoor failed");
    }

    @Test
    void aStoredCommandThatThisReleaseRefusesIsAProblemOfItsContainer() {
        host.run("web", "netmoor.publish=8080:80");

        Desired desired =
                Policies.evaluate(host.inventory().with(List.of(new LiveChange("web", Key.PUBLISH, "x:y", false))));

        assertThat(desired.bugs()).isEmpty();
        assertThat(desired.in(Scope.HOST, PortForward.class)).hasSize(1);
        assertThat(desired.problems()).singleElement().asString().startsWith("web: command netmoor publish: ");
    }

    @Test
    void suchACommandBlocksNoOtherAndCanBeWithdrawn() {
        host.run("web");
        LiveChange rejected = new LiveChange("web", Key.PUBLISH, "x:y", false);
        Inventory inventory = host.inventory().with(List.of(rejected));

        var added = new LiveCommand(LiveCommand.Verb.PUBLISH, "web", List.of("8080:80"))
                .applyTo(inventory, Policies::evaluate);
        var withdrawn = new LiveCommand(LiveCommand.Verb.UNPUBLISH, "web", List.of("x:y"))
                .applyTo(inventory, Policies::evaluate);

        assertThat(added.objections()).isEmpty();
        assertThat(added.liveChanges()).hasSize(2).contains(rejected);
        assertThat(withdrawn).isEqualTo(new LiveCommand.Outcome(List.of(), List.of(), List.of()));
    }

    private Desired evaluateFailing(Predicate<Computation<?>> fails) {
        return new Pipeline(failing(fails), List.of(PolicyType.values())).evaluate(host.inventory(), Runner.DRY_RUN);
    }

    private static PolicyCache failing(Predicate<Computation<?>> fails) {
        return new PolicyCache() {
            @Override
            public <R> R get(Object owner, Computation<R> computation) {
                if (fails.test(computation)) {
                    throw new IllegalStateException("a bug");
                }
                return super.get(owner, computation);
            }
        };
    }
}
