package dev.netmoor.reconciler.cli;

import static dev.netmoor.reconciler.cli.Invocation.netmoor;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.formats.Golden;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs diff and suggest on a snapshot that has flows. */
class OfflineFlowsTest {
    private static final String CACHE = """
            {"type": "container", "name": "cache", "image": "busybox", "address": "172.17.0.2", "several": false}""";
    private static final String FLOWS = """
            {"flows": {"recording": true, "suppressed": 0, "lost": 0, "flows": [
              {"client": {"type": "outside", "address": "203.0.113.9", "several": false}, "server": CACHE,
               "port": {"protocol": 6, "number": 6379}, "verdict": "allowed", "count": 3,
               "firstSeen": "2026-01-01T00:00:00Z", "lastSeen": "2026-01-02T00:00:00Z"},
              {"client": CACHE, "port": {"protocol": 6, "number": 443}, "verdict": "allowed", "count": 1,
               "server": {"type": "outside", "name": "a\\n```\\n@all", "address": "198.51.100.7", "several": false},
               "firstSeen": "2026-01-01T00:00:00Z", "lastSeen": "2026-01-09T00:00:00Z"}]},
            """.replace("CACHE", CACHE);

    @TempDir
    Path directory;

    private Path snapshot;
    private Path closed;

    @BeforeEach
    void writeFiles() throws IOException {
        snapshot = Files.writeString(
                directory.resolve("host.json"),
                FLOWS + Files.readString(SnapshotFileTest.FIXTURE).substring(1));
        closed = Files.writeString(directory.resolve("closed.yaml"), """
                version: 1
                containers:
                  - match: {name: cache}
                    publish: ["6379:6379"]
                    allow: none
                    egress: none
                """);
    }

    @Test
    void diffNamesTheCutFlowsInEachFormatAndKeepsItsExitStatus() throws IOException {
        Invocation text = netmoor("diff", "--snapshot", snapshot, "--policy", closed, "--fail-on", "problems");
        assertThat(text.status()).isZero();
        assertThat(text.out())
                .contains(
                        "cuts: 203.0.113.9 -> cache 6379/tcp, seen 3 times, last at 2026-01-02T00:00:00Z\n"
                                + "  by: cache: " + closed + ":5: no item allows 6379/tcp from 203.0.113.9\n",
                        "Cuts 2 of 2 seen flows.");

        String markdown = netmoor("diff", "--snapshot", snapshot, "--policy", closed, "--format", "markdown")
                .out();
        assertThat(markdown).contains("```text\ncuts: cache -> a\\u000a```\\u000a@all 443/tcp");
        assertThat(markdown.lines()).noneMatch(line -> line.startsWith("@all"));

        Golden.assertKeepsFields(
                "diff-flows.json", Json.write(json(snapshot).path("flows")).replace(directory + "/", ""));
    }

    @Test
    void aSnapshotWithoutFlowsSaysNothingAboutThem() {
        assertThat(json(SnapshotFileTest.FIXTURE).path("flows").isNull()).isTrue();
        netmoor("suggest", "--snapshot", SnapshotFileTest.FIXTURE).isRefusedWith("has no flows", "snapshot --flows");
    }

    @Test
    void aSuggestionKeepsTheRestOfTheNamedPolicyAndCutsNothing() throws IOException {
        Invocation suggest = netmoor("suggest", "--snapshot", snapshot, "--policy", closed);
        Path next = Files.writeString(directory.resolve("next.yaml"), suggest.out());

        assertThat(suggest.out()).contains("6379 from @internet", "443 to 198.51.100.7", "publish: [6379:6379]");
        assertThat(netmoor("diff", "--snapshot", snapshot, "--policy", next).out())
                .contains("Cuts none of 2 seen flows.");
        assertThat(netmoor("suggest", "--snapshot", snapshot).err()).contains("add --policy FILE to keep the rest");
    }

    @Test
    void sinceLeavesOutOlderFlows() {
        assertThat(netmoor("suggest", "--snapshot", snapshot, "--since", "2026-01-05T00:00:00+01:00")
                        .out())
                .contains("443 to 198.51.100.7")
                .doesNotContain("@internet");
        netmoor("suggest", "--snapshot", snapshot, "--since", "1d").isRefusedWith("no flow has been seen");
        netmoor("suggest", "--snapshot", snapshot, "--since", "monday").isRefusedWith("neither an age nor a time");
    }

    @Test
    void aDamagedFlowOrASecondHostIsRefused() throws IOException {
        netmoor("diff", "--snapshot", snapshot, "--this-host").isRefusedWith("each name a host");

        Files.writeString(snapshot, Files.readString(snapshot).replace("\"number\": 443", "\"number\": 70000"));
        netmoor("diff", "--snapshot", snapshot).isRefusedWith(".flows.flows[1].port has no value");
    }

    private JsonNode json(Path host) {
        return Json.read(
                netmoor("diff", "--snapshot", host, "--policy", closed, "--format", "json")
                        .out(),
                JsonNode.class);
    }
}
