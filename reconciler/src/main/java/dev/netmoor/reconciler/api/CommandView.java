package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.reconciler.loop.Report;
import java.util.List;
import java.util.Optional;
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

    /** The part of an {@link Outcome} that the command line prints. The rest describes each port three more times. */
    public record Brief(
            @JsonProperty("stored") boolean stored,
            @JsonProperty("problems") List<Problem> problems,
            @JsonProperty("container") @Nullable BriefContainer container) {}

    public record BriefContainer(
            @JsonProperty("running") boolean running,
            @JsonProperty("ports") List<PortView> ports) {
        public static Optional<BriefContainer> of(Report report, String name) {
            List<PortForward> forwards = report.desired().in(Scope.HOST).stream()
                    .filter(item -> item.resource() instanceof PortForward
                            && name.equals(item.provenance().container()))
                    .map(item -> (PortForward) item.resource())
                    .toList();
            return report.dockerState().containers().stream()
                    .filter(container -> container.name().equals(name))
                    .findFirst()
                    .map(container -> new BriefContainer(container.isRunning(), PortView.rangesOf(forwards)));
        }
    }

    private CommandView() {}
}
