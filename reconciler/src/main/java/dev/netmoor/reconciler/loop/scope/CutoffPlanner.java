package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Plans the cutoffs that isolate containers whose firewall rules are not in force. */
final class CutoffPlanner {
    private final Map<Restriction, Resource> breaches;
    private final List<Restriction> toCutOff;
    private final List<Resource> present;

    CutoffPlanner(Desired desired, List<Resource> resources) {
        this.breaches = new Enforcement(desired, resources).breaches();
        this.toCutOff = desired.restrictions().stream()
                .filter(restriction -> restriction.needsItsCutoffs() || breaches.containsKey(restriction))
                .toList();
        this.present = resources.stream().filter(Cutoff.class::isInstance).toList();
    }

    Plan plan() {
        List<DesiredResource> cutoffs = toCutOff.stream()
                .flatMap(restriction -> restriction.cutoffs().stream()
                        .map(cutoff -> new DesiredResource(cutoff, restriction.provenance())))
                .toList();
        return Diff.between(
                Scope.HOST,
                cutoffs,
                new Observed(present, List.of()),
                cutoff -> Provenance.of(null, "no firewall is missing there"));
    }

    /** Returns a problem for each affected container. Call it after the plan has been applied. */
    List<Problem> problems(Predicate<Resource> isHeld) {
        List<Problem> problems = new ArrayList<>();
        breaches.forEach((restriction, missing) -> problems.add(restriction
                .provenance()
                .error(
                        ProblemCode.FIREWALL_NOT_IN_FORCE,
                        "its firewall is not in force, because the kernel lacks '" + Text.printable(missing.toString())
                                + "', "
                                + (restriction.cutoffs().stream().allMatch(isHeld)
                                        ? "so it is cut off from the network"
                                        : "and it could not be cut off from the network"),
                        "fix the other errors in netmoor status")));
        return problems;
    }
}
