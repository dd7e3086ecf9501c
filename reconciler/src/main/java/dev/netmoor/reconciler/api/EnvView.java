package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A container's link variables. They may hold secrets, so only the control socket serves them. */
public record EnvView(
        @JsonProperty("variables") Map<String, String> variables,
        @JsonProperty("problems") List<Problem> problems) {
    /** Throws {@link BadInputException} if no running container has that name. */
    public static EnvView of(DockerState dockerState, Desired desired, String name) {
        Sandbox sandbox = dockerState.containers().stream()
                .filter(container -> container.name().equals(name))
                .flatMap(container -> Stream.ofNullable(container.sandbox()))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "no running container is named " + Text.quoted(name), "see the names with docker ps"));
        return new EnvView(
                desired.in(sandbox, EnvFile.class).stream()
                        .findFirst()
                        .map(EnvFile::variables)
                        .orElse(Map.of()),
                desired.problems().stream()
                        .filter(problem -> name.equals(problem.container()))
                        .toList());
    }
}
