package dev.netmoor.reconciler.flows;

import dev.netmoor.model.flows.Verdict;
import java.util.Map;

/**
 * The figures of flow recording for the metrics. The counts start again whenever recording starts.
 *
 * @param kept the number of totals
 */
public record FlowCounts(boolean recording, Map<Verdict, Long> byVerdict, long suppressed, long lost, int kept) {
    public static final FlowCounts NONE = new FlowCounts(false, Map.of(), 0, 0, 0);

    public FlowCounts {
        byVerdict = Map.copyOf(byVerdict);
    }
}
