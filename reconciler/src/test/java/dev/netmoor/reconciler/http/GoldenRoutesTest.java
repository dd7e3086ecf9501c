package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Multimap;
import com.google.common.collect.TreeMultimap;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.formats.AcceptingHost;
import dev.netmoor.reconciler.formats.Golden;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares the responses of the HTTP routes with the golden files. */
class GoldenRoutesTest extends ServedHost {
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");

    private final MadeUpHost host = new AcceptingHost();

    @ParameterizedTest
    @CsvSource({
        "/v1/status, 200, status.json",
        "/v1/containers, 200, containers.json",
        "/v1/containers/web, 200, container.json",
        "/v1/containers/nobody, 404, error.json",
        "/v1/diff, 200, diff.json",
        "/v1/floats, 200, floats.json",
        "/v1/changes, 200, changes.json"
    })
    void aRouteOnTcpKeepsItsFields(String path, int status, String file) throws IOException {
        serve(host);

        RawHttpClient.Reply reply = get(path);

        assertThat(reply.status()).isEqualTo(status);
        Golden.assertKeepsFields(file, reply.body());
    }

    @Test
    void anEventOfTheStreamKeepsItsFields() throws IOException {
        serve(host);

        RawHttpClient.Event event = follow().nextEvent();

        assertThat(event.type()).isEqualTo("change");
        Golden.assertKeepsFields("change-event.json", Json.write(event.data()));
    }

    @Test
    void theRoutesOfTheControlSocketKeepTheirNamesAndFields() throws IOException {
        Path socket = directory.resolve("netmoor.sock");
        try (Servers servers = new Servers(host)) {
            servers.listenOn(socket);
            ControlClient client = new ControlClient(socket);

            Golden.assertKeepsFields("env.json", Json.write(client.get("/v1/containers/web/env", JsonNode.class)));
            Golden.assertKeepsFields("snapshot.json", client.post("/v1/snapshot", Map.of("keepLabels", List.of("*"))));
            Golden.assertKeepsFields("remove-node.json", client.post("/v1/nodes/far/remove", Map.of()));
            Golden.assertKeepsFields("rotate-key.json", client.post("/v1/rotate-key", Map.of()));
            for (String verb :
                    List.of("publish", "unpublish", "link", "unlink", "float", "unfloat", "attach", "detach")) {
                Golden.assertKeepsFields(
                        "live-command.json",
                        client.post("/v1/containers/web/" + verb, Map.of("arguments", List.of("db"))));
            }
        }
    }

    @Test
    void theMetricsKeepTheirNamesTypesAndLabels() throws IOException {
        serve(host);
        Multimap<String, String> names = TreeMultimap.create();

        for (String line : get("/metrics").body().lines().toList()) {
            List<String> words = Splitter.onPattern("[ {]").splitToList(line);
            if (line.startsWith("# TYPE")) {
                names.put(words.get(2), words.get(3));
            } else if (!line.startsWith("#")) {
                LABEL.matcher(line)
                        .results()
                        .forEach(label -> names.put(words.get(0) + "{" + label.group(1) + "}", label.group(2)));
            }
        }

        Golden.assertKeepsNames("metrics.txt", names);
    }
}
