package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.collect.Memo;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import java.util.List;
import org.junit.jupiter.api.Test;

class FailingPolicyTest {
    private final TestHost host = new TestHost();

    @Test
    void theOtherPoliciesGoOnAndItsSettingsAreReported() {
        host.run("db", "netmoor.allow=none");
        host.run("web", "netmoor.publish=80");
        List<Lease> leases = host.desired().leases();
        // The policy of ports is the only one that needs the second part of the memory.
        PolicyCache broken = new PolicyCache(new Memo<>(), null, new Memo<>());

        Desired desired = new Pipeline(host.inventory(), broken).run(true);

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
}
