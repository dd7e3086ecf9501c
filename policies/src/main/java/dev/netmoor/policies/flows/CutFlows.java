package dev.netmoor.policies.flows;

import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.explain.TraceResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The flows that were seen, that pass now, and that a change would block.
 *
 * @param judged how many flows were traced over the changed host
 * @param unjudged how many could not be, mostly because their container does not run
 */
public record CutFlows(List<Cut> cuts, int judged, int unjudged) {
    /** A flow, and the decision that would block it. */
    public record Cut(SeenFlow flow, TraceResult.Reason reason) {}

    public CutFlows {
        cuts = List.copyOf(cuts);
    }

    public static CutFlows of(FlowHistory history, FlowExplainer before, FlowExplainer after) {
        List<Cut> cuts = new ArrayList<>();
        int judged = 0;
        int unjudged = 0;
        for (SeenFlow flow : oneForEachConnection(history.passed())) {
            try {
                TraceResult changed = after.asDesired(flow);
                judged++;
                if (!changed.allowed() && passesNow(flow, before)) {
                    cuts.add(new Cut(
                            flow, changed.reasons().get(changed.reasons().size() - 1)));
                }
            } catch (BadInputException untraceable) {
                unjudged++;
            }
        }
        return new CutFlows(cuts, judged, unjudged);
    }

    /** A flow of a container that the change would start is judged by what was seen. */
    private static boolean passesNow(SeenFlow flow, FlowExplainer before) {
        try {
            return before.inForce(flow).allowed();
        } catch (BadInputException untraceable) {
            return true;
        }
    }

    /** Adds up a flow that was allowed at one time and audited at another. */
    private static List<SeenFlow> oneForEachConnection(List<SeenFlow> flows) {
        Map<List<Object>, SeenFlow> totals = new HashMap<>();
        for (SeenFlow flow : flows) {
            totals.merge(
                    List.of(flow.client().identity(), flow.server().identity(), flow.port()),
                    flow,
                    (one, other) -> one.lastSeen().isAfter(other.lastSeen()) ? one.plus(other) : other.plus(one));
        }
        return totals.values().stream().sorted(SeenFlow.BY_ENDS).toList();
    }
}
