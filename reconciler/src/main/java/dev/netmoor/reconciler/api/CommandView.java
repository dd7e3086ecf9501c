package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A live command's arguments, and its outcome, on the control socket. */
public final class CommandView {
    public record Request(@JsonProperty("arguments") List<String> arguments) {}

    /**
     * What came of it.
     *
     * @param stored false if the command was refused, and changed nothing
     * @param problems why it was refused, or why it is not yet in force
     * @param container as it is afterwards, if it exists
     */
    public record Outcome(
            @JsonProperty("stored") boolean stored,
            @JsonProperty("problems") List<Problem> problems,
            @JsonProperty("container") @Nullable ContainerView container) {}

    private CommandView() {}
}
