package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.netmoor.model.docker.DockerState;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Mocks dockerd while it waits for its driver. It serves no API until a container starts. */
public final class BlockedEngine implements AutoCloseable {
    private static final DockerSource.Timing LONG_TIMEOUT =
            new DockerSource.Timing(Duration.ofMinutes(1), Duration.ofHours(1));

    private final MockEngine engine;
    private final DockerSource source;
    private boolean serving;

    public BlockedEngine(Path directory) {
        engine = new MockEngine(directory);
        source = new DockerSource(engine.host(), LONG_TIMEOUT, DockerState.EMPTY, update -> {});
    }

    public CallerResolver callers() {
        return new CallerResolver(source);
    }

    /** Lists the container but blocks its inspect. Its image has the label netmoor.publish=22:22. */
    public void starts(String name, String networkId, String endpointId, Map<String, String> labels)
            throws IOException {
        if (!serving) {
            engine.start(DockerRelease.DOCKER_29);
            serving = true;
        }
        String id = DockerRelease.idOf(name);
        ObjectMapper json = new ObjectMapper();
        engine.recover();
        engine.hangOn("/containers/" + id);
        engine.answer(
                "/networks/" + networkId,
                200,
                json.writeValueAsString(
                        Map.of("Containers", Map.of(id, Map.of("Name", name, "EndpointID", endpointId)))));
        engine.answer(
                "/containers/json",
                200,
                json.writeValueAsString(List.of(Map.of(
                        "Id",
                        id,
                        "Names",
                        List.of("/" + name),
                        "State",
                        "created",
                        "ImageID",
                        "sha256:1234",
                        "Labels",
                        labels))));
    }

    @Override
    public void close() throws IOException {
        source.close();
        engine.close();
    }
}
