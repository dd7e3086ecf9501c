package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.reconciler.loop.Report;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The response of {@code GET /v1/status}.
 *
 * @param policy the name of the policy file that is in force, if any
 * @param hostResources the host's resources that belong to no single container
 * @param nodes the hosts of the cluster, or none without a cluster
 * @param containers the running containers that have settings or problems
 */
public record StatusView(
        @JsonProperty("state") State state,
        @JsonProperty("ready") boolean ready,
        @JsonProperty("daemon") DaemonView daemon,
        @JsonProperty("docker") DockerView docker,
        @JsonProperty("policy") @Nullable String policy,
        @JsonProperty("hostResources") List<ResourceView> hostResources,
        @JsonProperty("nodes") List<NodeView> nodes,
        @JsonProperty("networks") List<NetworkView> networks,
        @JsonProperty("services") List<ServiceView> services,
        @JsonProperty("floats") FloatsView floats,
        @JsonProperty("containers") List<ContainerView> containers,
        @JsonProperty("problems") List<Problem> problems) {

    public record DockerView(
            @JsonProperty("connected") boolean connected,
            @JsonProperty("version") String version) {}

    public static StatusView starting(DaemonView daemon) {
        return new StatusView(
                State.PENDING,
                false,
                daemon,
                new DockerView(false, ""),
                null,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                FloatsView.NONE,
                List.of(),
                List.of());
    }

    public static StatusView of(DaemonView daemon, Report report) {
        ContainerViews views = new ContainerViews(report);
        DockerState dockerState = report.dockerState();
        return new StatusView(
                State.given(report.problems()),
                report.ready(),
                daemon,
                new DockerView(report.dockerConnected(), dockerState.version()),
                Optional.ofNullable(report.storedInputs().policy())
                        .map(PolicyText::name)
                        .orElse(null),
                views.ofHost(),
                NodeView.allOf(report.inventory().cluster()),
                NetworkView.allOf(dockerState),
                report.desired().services().stream().map(ServiceView::of).toList(),
                FloatsView.of(report.inventory(), report.desired()),
                views.managed(),
                report.problems());
    }
}
