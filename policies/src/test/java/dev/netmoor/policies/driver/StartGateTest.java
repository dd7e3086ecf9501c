package dev.netmoor.policies.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.TestHost;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StartGateTest {
    private final TestHost host = new TestHost();

    @BeforeEach
    void start() {
        host.run("db", "netmoor.allow=5432 from host");
    }

    @ParameterizedTest
    @EnumSource(
            names = {"RULESET", "RULE_GROUP", "BRIDGE", "DEFAULT_DENY", "PORT_SECURITY", "ADDRESS_BINDING", "ALLOW_RULE"
            })
    void aMissingRuleStopsTheStartThoughNoErrorNamesIt(Kind missing) {
        check(new Observed(host.desiredOnHost(), List.of()));
        List<Resource> held = host.desiredOnHost().stream()
                .filter(resource -> resource.kind() != missing)
                .toList();

        assertThatThrownBy(() -> check(new Observed(held, List.of())))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("label netmoor.allow: the kernel lacks");
    }

    @Test
    void anEarlierReadingIsNoProof() {
        Observed stale = new Observed(
                host.desiredOnHost(), List.of(), Map.of(Subsystem.NFTABLES, new ErrorDetail("no answer", "wait")));

        assertThatThrownBy(() -> check(stale))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("no answer");
    }

    @Test
    void anErrorAboutAnotherKeyOnTheSameLineDoesNotStopTheStart() {
        host.policy("containers:\n- {match: {name: a}, allow: none, routes: \"10.9.0.0/16 via db\"}\n");
        host.run("a");
        List<Problem> problems = host.desired().problems();
        assertThat(problems)
                .filteredOn(Problem::isError)
                .extracting(
                        Problem::container,
                        Problem::place,
                        Problem::code,
                        problem -> problem.source().key())
                .containsExactly(tuple("a", "policy.yaml:3", ProblemCode.GATEWAY_UNUSABLE, Key.ROUTES));

        assertThatCode(() -> gateOf("a").check(new Observed(host.desiredOnHost(), List.of()), problems))
                .doesNotThrowAnyException();
    }

    @Test
    void anErrorAboutTheFirewallOnThatLineStopsTheStart() {
        host.policy("containers:\n- {match: {name: a}, allow: none, routes: \"10.9.0.0/16 via db\"}\n");
        host.run("a");
        Problem refused = Provenance.ofSetting("a", Key.ALLOW, new Origin(Origin.Source.POLICY_FILE, "policy.yaml:3"))
                .error(ProblemCode.CHANGE_FAILED, "nftables refused", "see the log");

        assertThatThrownBy(() -> gateOf("a").check(new Observed(host.desiredOnHost(), List.of()), List.of(refused)))
                .isInstanceOf(BadInputException.class)
                .hasMessage("policy.yaml:3: nftables refused; see the log");
    }

    private void check(Observed observed) {
        gateOf("db").check(observed, List.of());
    }

    private StartGate gateOf(String name) {
        Desired desired = host.desired();
        Container container = desired.docker().containers().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow();
        return new StartGate(container, desired.docker().networks().get(0), desired, false);
    }
}
