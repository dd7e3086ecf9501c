package dev.netmoor.model.flows;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Comparators;
import dev.netmoor.model.net.Direction;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * All flows that a host has recorded.
 *
 * @param recording whether a daemon is adding to them
 * @param suppressed the packets that the kernel's rate limit did not log
 * @param lost the packets that the kernel logged and the daemon could not take in time
 */
public record FlowHistory(
        @JsonProperty("recording") boolean recording,
        @JsonProperty("suppressed") long suppressed,
        @JsonProperty("lost") long lost,
        @JsonProperty("flows") List<SeenFlow> flows) {
    public static final FlowHistory NONE = new FlowHistory(false, 0, 0, List.of());

    /** Two log messages about one packet can be read in different batches. */
    private static final Duration SAME_PACKET = Duration.ofSeconds(1);

    public FlowHistory {
        flows = List.copyOf(flows);
    }

    /** Returns the history without the flows that were last seen before this time. */
    public FlowHistory since(Instant time) {
        return new FlowHistory(
                recording,
                suppressed,
                lost,
                flows.stream().filter(flow -> !flow.lastSeen().isBefore(time)).toList());
    }

    /**
     * Returns the flows that reached their server. A flow that one side only audited has not, if the other side dropped
     * it for all of that time. A flow to an address is left out if the client later reached that address by name, because
     * the flow then dates from before the client's lookups passed netmoor.
     */
    public List<SeenFlow> passed() {
        Map<SeenFlow.Key, SeenFlow> dropped = flows.stream()
                .filter(flow -> flow.verdict() == Verdict.DROPPED)
                .collect(Collectors.toMap(SeenFlow::key, flow -> flow, (first, second) -> first));
        Map<List<Object>, Instant> named = flows.stream()
                .filter(flow -> flow.verdict() != Verdict.DROPPED && hasDnsName(flow.server()))
                .collect(Collectors.toMap(FlowHistory::byAddress, SeenFlow::lastSeen, Comparators::max));
        return flows.stream()
                .filter(flow -> flow.verdict() != Verdict.DROPPED)
                .filter(flow -> flow.server().name() != null
                        || flow.lastSeen().isAfter(named.getOrDefault(byAddress(flow), Instant.MIN)))
                .filter(flow -> {
                    SeenFlow drops = dropped.get(flow.key().with(Verdict.DROPPED));
                    return drops == null || !wasDroppedThroughout(flow, drops);
                })
                .toList();
    }

    private static boolean hasDnsName(FlowEnd server) {
        return server.isOutside() && server.name() != null && !server.several();
    }

    private static List<Object> byAddress(SeenFlow flow) {
        return List.of(flow.client().identity(), flow.server().address(), flow.port());
    }

    private static boolean wasDroppedThroughout(SeenFlow flow, SeenFlow drops) {
        Direction audited = flow.direction();
        return audited != null
                && audited != drops.direction()
                && !drops.firstSeen().isAfter(flow.firstSeen().plus(SAME_PACKET))
                && !drops.lastSeen().isBefore(flow.lastSeen().minus(SAME_PACKET));
    }
}
