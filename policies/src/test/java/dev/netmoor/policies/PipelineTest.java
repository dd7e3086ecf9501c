package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.api.PolicyCache;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PipelineTest {
    @Property(seed = "1", tries = 30)
    void theOrderInWhichPoliciesRunChangesNothing(@ForAll Random random) {
        Inventory inventory = TestHost.withEveryFeature().inventory();
        List<PolicyType> order = new ArrayList<>(List.of(PolicyType.values()));
        Collections.shuffle(order, random);

        assertThat(new Pipeline(new PolicyCache(), order).evaluate(inventory, Runner.DRY_RUN))
                .isEqualTo(Policies.evaluate(inventory));
    }

    @Test
    void theHostOfThatTestHasNoInvalidSettingAndNeedsManyKindsOfResource() {
        Desired desired = TestHost.withEveryFeature().desired();

        assertThat(desired.problems())
                .filteredOn(Problem::isError)
                .extracting(Problem::code)
                .containsExactly(ProblemCode.PORT_IN_USE);
        assertThat(desired.scopes().values().stream()
                        .flatMap(List::stream)
                        .map(each -> each.resource().kind())
                        .distinct())
                .hasSizeGreaterThan(25);
    }
}
