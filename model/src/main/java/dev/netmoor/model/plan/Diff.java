package dev.netmoor.model.plan;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.BadInputException;
import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Finds the fewest changes that turn what is observed into what is wanted. */
public final class Diff {
    private final Observed observed;
    private final Placement placement;
    private final ListMultimap<Slot, Resource> unclaimed = ArrayListMultimap.create();
    private final Map<Slot, Wanted> claimed = new HashMap<>();
    private final List<Change> changes = new ArrayList<>();
    private final Set<Problem> problems = new LinkedHashSet<>();

    private Diff(Observed observed, List<Wanted> wanted) {
        this.observed = observed;
        this.placement = new Placement(observed, wanted);
        observed.ours().forEach(resource -> unclaimed.put(Slot.of(resource), resource));
    }

    /** Plans one scope. A change that is wanted has its cause; {@code whyUnwanted} gives one to each removal. */
    public static Plan between(
            Scope scope, List<Wanted> wanted, Observed observed, Function<Resource, Cause> whyUnwanted) {
        Diff diff = new Diff(observed.adopting(wanted), wanted);
        wanted.forEach(diff::want);
        diff.unclaimed
                .values()
                .forEach(resource -> diff.changes.add(new Change(resource, null, whyUnwanted.apply(resource))));
        if (scope == Scope.HOST) {
            // Even if nothing is wanted there: something of ours may be waiting to be removed.
            observed.unreadable()
                    .values()
                    .forEach(trouble -> diff.problems.add(
                            Cause.HOST.error(ProblemCode.READ_FAILED, trouble.cause(), trouble.cure())));
        }
        return new Plan(Sequence.of(scope, diff.changes), List.copyOf(diff.problems));
    }

    private void want(Wanted wanted) {
        Cause cause = wanted.cause();
        Trouble unreadable = observed.unreadable().get(wanted.resource().kind().subsystem());
        if (unreadable != null) {
            problems.add(cause.error(ProblemCode.READ_FAILED, unreadable.cause(), unreadable.cure()));
            return;
        }
        try {
            placement
                    .place(wanted)
                    .filter(placed -> !placed.provided())
                    .ifPresent(placed -> claim(new Wanted(placed.resource(), cause, wanted.mode())));
            if (placement.isEdited(wanted.resource())) {
                problems.add(cause.notice(
                        ProblemCode.RESOLV_CONF_EDITED,
                        "its resolv.conf was edited; the edit stays, and netmoor is still among its servers",
                        "restart the container to undo the edit"));
            }
        } catch (BadInputException obstacle) {
            problems.add(cause.error(ProblemCode.CHANGE_BLOCKED, obstacle.reason(), obstacle.cure()));
        }
    }

    private void claim(Wanted wanted) {
        Resource resource = wanted.resource();
        Wanted winner = claimed.putIfAbsent(Slot.of(resource), wanted);
        if (winner != null) {
            if (!winner.resource().equals(resource) && wanted.mode() == Wanted.Mode.ENSURE) {
                problems.add(wanted.cause()
                        .error(
                                ProblemCode.SETTING_CONFLICT,
                                resource + " loses to " + winner.resource() + " (" + winner.cause() + ")",
                                "remove one of the two"));
            }
            return;
        }
        // The kernel lets several routes share a key. Keep the right one if it is there; the others go.
        List<Resource> present = unclaimed.get(Slot.of(resource));
        if (!present.remove(resource)) {
            changes.add(new Change(present.isEmpty() ? null : present.remove(0), resource, wanted.cause()));
        }
    }
}
