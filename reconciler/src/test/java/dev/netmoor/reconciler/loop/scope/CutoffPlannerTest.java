package dev.netmoor.reconciler.loop.scope;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.Cutoff;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CutoffPlannerTest {
    @Test
    void aCutoffThatARestrictionNeedsIsAddedAndThenKept() {
        Cutoff cutoff = Cutoff.of(IpAddress.parse("172.17.0.2"));
        Restriction restriction = Restriction.cuttingOff(Provenance.of("db", "label netmoor.allow"), List.of(cutoff));
        Desired desired = new Desired(
                DockerState.EMPTY,
                Map.of(),
                Map.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(restriction),
                List.of());

        assertThat(new CutoffPlanner(desired, List.of()).plan().steps())
                .flatExtracting(Step::changes)
                .extracting(Change::after)
                .containsExactly(cutoff);
        assertThat(new CutoffPlanner(desired, List.of(cutoff)).plan().steps()).isEmpty();
    }
}
