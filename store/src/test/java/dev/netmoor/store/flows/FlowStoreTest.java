package dev.netmoor.store.flows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlowStoreTest {
    /** A row as format 1 has it. Every later release must read it. */
    private static final String ROW = """
            {"client":{"type":"container","name":"shop-web-1","service":"web","project":"shop","image":"nginx",
            "address":"172.17.0.2","several":false},"server":{"type":"outside","name":"api.example.com","service":null,
            "project":null,"image":null,"address":"2001:db8::7","several":false},"port":{"protocol":6,"number":443},
            "verdict":"audited","direction":"outbound","count":3,"firstSeen":"2026-01-01T00:00:00Z",
            "lastSeen":"2026-01-02T00:00:00.500Z"}""";

    @TempDir
    Path directory;

    private FlowStore store;

    @BeforeEach
    void open() {
        store = new FlowStore(directory);
    }

    @Test
    void keepsTheLatestTotalOfEachFlowInAPrivateFile() throws IOException {
        assertThat(store.read()).isEmpty();
        assertThat(directory).isEmptyDirectory();

        store.write(List.of(flow(443), flow(80), flow(22)), List.of());
        store.write(List.of(flow(443).plus(flow(443))), List.of(flow(80).key()));

        assertThat(store.read()).containsExactlyInAnyOrder(flow(443).plus(flow(443)), flow(22));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(store.file())))
                .isEqualTo("rw-------");
    }

    @Test
    void readsFormatOneAndSkipsRowsThatItCannotRead() throws SQLException {
        store.write(List.of(), List.of());
        execute("INSERT INTO flows VALUES ('a', '" + ROW + "'), ('b', '{'), ('c', '{}'), ('d', 'null'), ('e', '"
                + ROW.replace("443", "70000") + "')");

        assertThat(store.read()).containsExactly(flow(443));
        assertThat(flow(443).key().id()).isEqualTo("9243ebb189fbd3401f67");
    }

    @Test
    void aDamagedFileCanBeSetAsideAndEverythingDeleted() throws IOException {
        Files.writeString(store.file(), "not a database, and long enough to have a header");
        assertThatThrownBy(store::read).isInstanceOf(FlowStore.DamagedException.class);

        assertThat(store.setAside()).content().startsWith("not a database");
        store.write(List.of(flow(443)), List.of());
        assertThat(store.read()).containsExactly(flow(443));

        store.delete();
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void aNewerFormatIsNeitherReadNorWrittenNorCalledDamaged() throws SQLException {
        store.write(List.of(flow(443)), List.of());
        execute("PRAGMA user_version = 2");

        assertThatThrownBy(store::read)
                .isExactlyInstanceOf(StoreException.class)
                .hasMessageContaining("has format 2");
        assertThatThrownBy(() -> store.write(List.of(flow(80)), List.of())).hasMessageContaining("has format 2");
        execute("PRAGMA user_version = 1");
        assertThat(store.read()).containsExactly(flow(443));
    }

    private void execute(String sql) throws SQLException {
        try (var connection = DriverManager.getConnection("jdbc:sqlite:" + store.file());
                var statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        }
    }

    private static SeenFlow flow(int port) {
        return new SeenFlow(
                new FlowEnd(
                        FlowEnd.Type.CONTAINER,
                        "shop-web-1",
                        "web",
                        "shop",
                        "nginx",
                        IpAddress.parse("172.17.0.2"),
                        false),
                FlowEnd.at(FlowEnd.Type.OUTSIDE, IpAddress.parse("2001:db8::7")).lookedUpAs("api.example.com"),
                FlowPort.of(Protocol.TCP, port),
                Verdict.AUDITED,
                Direction.OUTBOUND,
                3,
                Instant.parse("2026-01-01T00:00:00Z"),
                Instant.parse("2026-01-02T00:00:00.500Z"));
    }
}
