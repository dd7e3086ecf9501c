package dev.netmoor.actuators.nftables;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Runs the diff and applies the plan to one actuator, as the loop does. */
public final class Convergence {
    public static final Provenance PROVENANCE = Provenance.of(null, "a test");

    private Convergence() {}

    /** Applies exactly these resources, and checks that they read back equal. */
    public static void converge(Actuator actuator, Collection<? extends Resource> resources) {
        List<DesiredResource> desired = resources.stream()
                .map(resource -> new DesiredResource(resource, PROVENANCE))
                .toList();
        Plan plan = Diff.between(Scope.HOST, desired, actuator.observe(), resource -> Provenance.unwanted(null));
        assertThat(plan.problems()).isEmpty();
        plan.steps().forEach(step -> assertThat(actuator.apply(step.changes())).isEmpty());
        assertThat(actuator.observe().ours()).hasSize(resources.size());
        assertThat(Set.copyOf(actuator.observe().ours())).isEqualTo(Set.copyOf(resources));
        assertReadsAlikeByKey(actuator, plan, Set.copyOf(resources));
    }

    /** Checks that reading the changed keys finds the new resources and none of the old ones. */
    private static void assertReadsAlikeByKey(Actuator actuator, Plan plan, Set<Resource> present) {
        for (Step step : plan.steps()) {
            ReadSet readSet = ReadSet.on(
                    Set.of(),
                    step.changes().stream()
                            .flatMap(change -> Stream.of(change.before(), change.after()))
                            .filter(resource -> resource != null && resource.kind() != Kind.RULESET)
                            .toList());
            if (readSet.whole().isEmpty()) {
                assertThat(Set.copyOf(actuator.observe(readSet.subjects().get(step.subsystem()))
                                .within(readSet)
                                .ours()))
                        .isEqualTo(Sets.filter(present, readSet::covers));
            }
        }
    }

    public static void converge(Actuator actuator, Resource... resources) {
        converge(actuator, List.of(resources));
    }
}
