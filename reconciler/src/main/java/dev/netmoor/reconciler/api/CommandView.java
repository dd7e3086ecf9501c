package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The request and response of a live command on the control socket. */
public final class CommandView {
    public record Request(@JsonProperty("arguments") List<String> arguments) {}

    /**
     * The result of a live command.
     *
     * @param stored false if the command was rejected and changed nothing
     * @param problems why the command was rejected, or why it is not yet in force
     * @param container the container after the command, or null if it does not exist
     */
    public record Outcome(
            @JsonProperty("stored") boolean stored,
            @JsonProperty("problems") List<Problem> problems,
            @JsonProperty("container") @Nullable ContainerView container) {}

    private CommandView() {}
}
