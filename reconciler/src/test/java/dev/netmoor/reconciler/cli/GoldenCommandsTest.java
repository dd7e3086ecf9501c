package dev.netmoor.reconciler.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.reconciler.api.ChangeView;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.daemon.LoggedEvents;
import dev.netmoor.reconciler.formats.AcceptingHost;
import dev.netmoor.reconciler.formats.Golden;
import dev.netmoor.reconciler.formats.ReleasedSnapshotTest;
import dev.netmoor.reconciler.http.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compares the JSON of the commands with the golden files. A command that prints a route's reply shares that route's
 * file.
 */
class GoldenCommandsTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({
        "status --format json, 1, status.json",
        "status web --format json, 0, container.json",
        "diff --format json, 1, diff.json",
        "env web --format json, 0, env.json",
        "floats --format json, 0, floats.json",
        "snapshot --keep-label *, 0, snapshot.json"
    })
    void aCommandThatAsksTheDaemonKeepsItsFields(String command, int status, String file) throws IOException {
        Path socket = directory.resolve("netmoor.sock");
        try (Servers servers = new Servers(new AcceptingHost())) {
            servers.listenOn(socket);

            assertPrints(
                    file,
                    status,
                    Invocation.of(
                            Map.of("NETMOOR_SOCKET", socket.toString()),
                            Splitter.on(' ').splitToList(command).toArray()));
        }
    }

    @Test
    void checkKeepsItsFields() throws IOException {
        Path policy = Files.writeString(directory.resolve("policy.yaml"), "version: 1\ncontainer: []\n");
        Invocation check = Invocation.netmoor("check", policy, "--format", "json");

        assertThat(check.status()).isEqualTo(1);
        Golden.assertKeepsFields("check.json", check.out().replace(directory + "/", ""));
    }

    @Test
    void whyKeepsItsFields() throws IOException {
        assertPrints(
                "why.json",
                1,
                Invocation.netmoor(
                        "why", "host", "web:80", "db:22", "--snapshot", ReleasedSnapshotTest.FILE, "--format", "json"));
    }

    @Test
    void diffPlansForTheSnapshotOfARelease() {
        Invocation diff = Invocation.netmoor("diff", "--snapshot", ReleasedSnapshotTest.FILE, "--format", "json");

        assertThat(diff.status()).as(diff.err()).isEqualTo(1);
        assertThat(Json.read(diff.out(), DiffView.class).changes())
                .extracting(ChangeView::action, ChangeView::kind, ChangeView::inContainer)
                .contains(tuple(Change.Action.ADD, Kind.ROUTE, "web"));
    }

    @Test
    void theJsonLogKeepsItsEventsAndFields() throws IOException {
        LogRecord failure = new LogRecord(Level.SEVERE, "unexpected failure");
        IllegalStateException bug = new IllegalStateException("a bug");
        bug.setStackTrace(new StackTraceElement[0]);
        failure.setThrown(bug);
        Map<String, JsonNode> byEvent = new TreeMap<>();

        for (LogRecord entry : Iterables.concat(LoggedEvents.ofEveryKind(), List.of(failure))) {
            entry.setInstant(Instant.EPOCH);
            JsonNode fields = Json.read(new Logging(Logging.Format.JSON).format(entry), JsonNode.class);
            byEvent.put(
                    fields.get("level").asText() + " " + fields.path("event").asText("without an event"), fields);
        }

        Golden.assertKeepsFields("log.json", Json.write(byEvent));
    }

    private static void assertPrints(String file, int status, Invocation command) throws IOException {
        assertThat(command.status()).as(command.err()).isEqualTo(status);
        Golden.assertKeepsFields(file, command.out());
    }
}
