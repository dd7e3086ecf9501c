package dev.netmoor.store.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Reads what release f733464 wrote to etcd. The file never changes; see the README beside it. */
class ReleasedKeysTest {
    private static final Path FILE = Path.of("src/test/resources/release-f733464/etcd.txt");
    private static final String PREFIX = "/netmoor" + ClusterRecordCodec.LAYOUT;
    private static final ObjectMapper JSON = new ObjectMapper();

    @Test
    void theFileIsUnchanged() throws IOException {
        assertThat(Hashing.sha256().hashBytes(Files.readAllBytes(FILE)))
                .hasToString("71ba1b00191a7032230e6dbc1e901f644c7530b70a359b0e5bbb7cd4990c4bbb");
    }

    @Test
    void everyKindOfClusterRecordIsRead() throws IOException {
        List<ClusterRecord> records = new ArrayList<>();
        values().forEach((key, value) -> records.add(decode(key, value)));

        assertThat(records)
                .hasSize(17)
                .contains(
                        new ClusterRecord.Node("b", "identity-b", List.of(IpAddress.parse("192.0.2.12")), ""),
                        new ClusterRecord.NodeAlive("a"),
                        new ClusterRecord.NodeDown("b", Instant.parse("2026-01-02T03:04:05.123456789Z")),
                        new ClusterRecord.Definition("flat", "across host-gw, 10.41.0.0/16 in /24"),
                        new ClusterRecord.Block("mesh", Cidr.parse("10.42.2.0/24"), "b"),
                        new ClusterRecord.AddressClaim(IpAddress.parse("10.42.0.9"), "mesh", "b", "far-1", true, false),
                        new ClusterRecord.AddressClaim(IpAddress.parse("2001:db8::50"), "", "a", "web", false, true));
        assertThat(records)
                .filteredOn(ClusterRecord.RemoteContainer.class::isInstance)
                .map(ClusterRecord.RemoteContainer.class::cast)
                .extracting(
                        ClusterRecord.RemoteContainer::service,
                        remote -> remote.container().name(),
                        remote -> remote.container().health(),
                        remote -> remote.container().endpoints().get(0).addresses())
                .containsExactly(
                        tuple("cache", "far-1", Health.HEALTHY, List.of(IpAddress.parse("10.42.2.2"))),
                        tuple("", "far-2", Health.STARTING, List.of(IpAddress.parse("10.42.2.3"))),
                        tuple("", "far-3", Health.UNHEALTHY, List.of(IpAddress.parse("10.42.2.4"))),
                        tuple("", "far-4", Health.PAUSED, List.of(IpAddress.parse("10.42.2.5"))));
    }

    /** A host of that release in the same cluster ignores a value that lacks one of its fields. */
    @Test
    void writingAClusterRecordBackLosesNoValue() throws IOException {
        for (Map.Entry<String, String> entry : values().entrySet()) {
            byte[] written = ClusterRecordCodec.encode(decode(entry.getKey(), entry.getValue()));

            assertHolds(JSON.readTree(written), JSON.readTree(entry.getValue()), entry.getKey());
        }
    }

    private static void assertHolds(JsonNode today, JsonNode released, String path) {
        assertThat(today.getNodeType()).as(path).isEqualTo(released.getNodeType());
        if (released.isObject()) {
            released.properties()
                    .forEach(field ->
                            assertHolds(today.path(field.getKey()), field.getValue(), path + "." + field.getKey()));
        } else if (released.isArray()) {
            assertThat(today).as(path).hasSameSizeAs(released);
            for (int index = 0; index < released.size(); index++) {
                assertHolds(today.get(index), released.get(index), path + "[" + index + "]");
            }
        } else {
            assertThat(today.toString()).as(path).isEqualTo(released.toString());
        }
    }

    private static ClusterRecord decode(String key, String value) {
        assertThat(key).startsWith(PREFIX);
        return ClusterRecordCodec.decode(key.substring(PREFIX.length()), value.getBytes(UTF_8))
                .orElseThrow(() -> new AssertionError(key + " cannot be read"));
    }

    private static Map<String, String> values() throws IOException {
        Map<String, String> values = new LinkedHashMap<>();
        Lists.partition(Files.readAllLines(FILE), 2).forEach(pair -> values.put(pair.get(0), pair.get(1)));
        return values;
    }
}
