package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.policies.explain.TraceResult;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The total of one flow.
 *
 * @param port null if the protocol has no ports, or if the flow stands for several
 * @param decidedBy the setting that gives the flow its verdict now, if one does
 */
public record FlowView(
        @JsonProperty("id") String id,
        @JsonProperty("client") End client,
        @JsonProperty("server") End server,
        @JsonProperty("protocol") String protocol,
        @JsonProperty("port") @Nullable Integer port,
        @JsonProperty("verdict") Verdict verdict,
        @JsonProperty("count") long count,
        @JsonProperty("firstSeen") String firstSeen,
        @JsonProperty("lastSeen") String lastSeen,
        @JsonProperty("decidedBy") @Nullable String decidedBy) {

    /** See {@link FlowEnd}. */
    public record End(
            @JsonProperty("type") FlowEnd.Type type,
            @JsonProperty("name") @Nullable String name,
            @JsonProperty("service") @Nullable String service,
            @JsonProperty("project") @Nullable String project,
            @JsonProperty("address") String address,
            @JsonProperty("several") boolean several) {
        static End of(FlowEnd end) {
            return new End(
                    end.type(),
                    end.name(),
                    end.service(),
                    end.project(),
                    end.address().toString(),
                    end.several());
        }
    }

    /**
     * The response of {@code GET /v1/flows}.
     *
     * @param unseenNetworks the networks whose containers leave no flow when they talk to each other
     */
    public record Listing(
            @JsonProperty("recording") boolean recording,
            @JsonProperty("suppressed") long suppressed,
            @JsonProperty("lost") long lost,
            @JsonProperty("unseenNetworks") List<String> unseenNetworks,
            @JsonProperty("flows") List<FlowView> flows) {}

    /** The response of {@code GET /v1/flows/ID}, which has either the trace or the reason why there is none. */
    public record Explained(
            @JsonProperty("flow") FlowView flow,
            @JsonProperty("why") @Nullable TraceResult why,
            @JsonProperty("whyError") @Nullable String whyError) {}

    public static FlowView of(SeenFlow flow, @Nullable String decidedBy) {
        return new FlowView(
                flow.key().id(),
                End.of(flow.client()),
                End.of(flow.server()),
                flow.port().protocolName(),
                flow.port().number(),
                flow.verdict(),
                flow.count(),
                inSeconds(flow.firstSeen()),
                inSeconds(flow.lastSeen()),
                decidedBy);
    }

    FlowView withDecidedBy(@Nullable String text) {
        return new FlowView(id, client, server, protocol, port, verdict, count, firstSeen, lastSeen, text);
    }

    private static String inSeconds(Instant time) {
        return time.truncatedTo(ChronoUnit.SECONDS).toString();
    }
}
