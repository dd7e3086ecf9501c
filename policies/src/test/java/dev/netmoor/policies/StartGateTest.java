package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.BadInputException;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Trouble;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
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
    @EnumSource(names = {"RULESET", "RULE_GROUP", "BRIDGE", "GUARD", "PORT_GUARD", "PIN", "ALLOWANCE"})
    void aMissingRuleStopsTheStartThoughNoErrorNamesIt(Kind missing) {
        check(new Observed(host.wantedOnHost(), List.of()));
        List<Resource> held = host.wantedOnHost().stream()
                .filter(resource -> resource.kind() != missing)
                .toList();

        assertThatThrownBy(() -> check(new Observed(held, List.of())))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("label netmoor.allow: the kernel lacks");
    }

    @Test
    void anEarlierReadingIsNoProof() {
        Observed stale = new Observed(
                host.wantedOnHost(), List.of(), Map.of(Subsystem.NFTABLES, new Trouble("no answer", "wait")));

        assertThatThrownBy(() -> check(stale))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("no answer");
    }

    private void check(Observed observed) {
        Desired desired = host.desired();
        new StartGate(
                        desired.engine().containers().get(0),
                        desired.engine().networks().get(0),
                        desired,
                        false)
                .check(observed, List.of());
    }
}
