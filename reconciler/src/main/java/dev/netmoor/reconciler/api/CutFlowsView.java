package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.policies.flows.CutFlows;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a plan would do to the flows that were seen. See {@link CutFlows}.
 *
 * @param cut the flows, each with the setting that would block it as its {@code decidedBy}
 */
public record CutFlowsView(
        @JsonProperty("cut") List<FlowView> cut,
        @JsonProperty("judged") int judged,
        @JsonProperty("unjudged") int unjudged) {

    public static CutFlowsView of(CutFlows flows) {
        return new CutFlowsView(
                flows.cuts().stream()
                        .map(cut -> FlowView.of(cut.flow(), cut.reason().toString()))
                        .toList(),
                flows.judged(),
                flows.unjudged());
    }

    CutFlowsView reworded(UnaryOperator<String> wording) {
        return new CutFlowsView(
                cut.stream()
                        .map(flow -> flow.withDecidedBy(reworded(flow.decidedBy(), wording)))
                        .toList(),
                judged,
                unjudged);
    }

    private static @Nullable String reworded(@Nullable String text, UnaryOperator<String> wording) {
        return text == null ? null : wording.apply(text);
    }
}
