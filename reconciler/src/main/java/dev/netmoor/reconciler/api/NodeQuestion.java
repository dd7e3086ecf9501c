package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.policies.explain.ConnectionQuery;
import dev.netmoor.policies.explain.TraceResult;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The connections of which {@code why} asks another node to judge its end. */
public record NodeQuestion(@JsonProperty("connections") List<TraceResult.OtherNode> connections) {
    /** It has either a result for each connection, or an error. */
    public record Answer(
            @JsonProperty("results") List<TraceResult> results,
            @JsonProperty("error") @Nullable ErrorView error) {}

    public Answer answerBy(ConnectionExplainer explainer) {
        try {
            return new Answer(
                    connections.stream()
                            .map(each -> explainer.on(ConnectionQuery.parse(each.from(), each.to(), null)))
                            .toList(),
                    null);
        } catch (BadInputException unknown) {
            return new Answer(List.of(), new ErrorView(unknown.reason(), unknown.cure()));
        }
    }
}
