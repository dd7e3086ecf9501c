package dev.netmoor.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DamageTest {
    @TempDir
    Path directory;

    private interface Damage {
        void doTo(Path directory) throws Exception;
    }

    static Stream<Named<Damage>> damage() {
        return Stream.of(
                bytes("emptied", whole -> new byte[0]),
                bytes("replaced by text", whole -> "not a database\n".repeat(99).getBytes(UTF_8)),
                bytes("cut short", whole -> Arrays.copyOf(whole, whole.length - 4096)),
                bytes("a page zeroed", whole -> Arrays.copyOf(Arrays.copyOf(whole, 4096), whole.length)),
                sql("DROP TABLE documents"),
                sql("PRAGMA user_version = 0"),
                sql("UPDATE documents SET body = substr(body, 1, 20) WHERE kind = 'container'"),
                sql("UPDATE documents SET body = 'null' WHERE kind = 'live-changes'"),
                sql("UPDATE documents SET body = '[null]' WHERE kind = 'live-changes'"),
                sql("UPDATE documents SET body = '[{}]' WHERE kind = 'leases'"),
                sql("UPDATE documents SET body = body || '}' WHERE kind = 'network'"),
                sql("UPDATE documents SET body = replace(body, '172.17.0.2', '172.17.0.x')"),
                Named.of(
                        "only the log is left",
                        state -> Files.move(state.resolve("state.db"), state.resolve("state.db-wal"))));
    }

    @ParameterizedTest
    @MethodSource("damage")
    void aDamagedStoreIsSetAsideByteForByte(Damage damage) throws Exception {
        Samples.writeTo(directory);
        damage.doTo(directory);
        Map<String, String> damaged = Disk.digestsIn(directory);

        assertThatThrownBy(() -> SqliteStore.peek(directory)).isInstanceOf(DamagedStoreException.class);
        try (Store store = SqliteStore.open(directory)) {
            assertThat(store.intent()).isEqualTo(StoredInputs.NONE);
            store.save(Samples.INPUTS);
            assertThat(Disk.digestsIn(store.damagedPredecessor().orElseThrow())).isEqualTo(damaged);
        }
    }

    @Test
    void everyDamagedStoreIsKeptAndReportedUntilTheOperatorDeletesIt() throws Exception {
        for (String content : List.of("first", "second")) {
            Files.writeString(directory.resolve("state.db"), content);
            SqliteStore.open(directory).close();
        }
        List<String> kept = new ArrayList<>();
        try (Store store = SqliteStore.open(directory)) {
            while (store.damagedPredecessor().isPresent()) {
                Path damagedDirectory = store.damagedPredecessor().orElseThrow();
                kept.add(Files.readString(damagedDirectory.resolve("state.db")));
                MoreFiles.deleteRecursively(damagedDirectory);
            }
        }
        assertThat(kept).containsExactlyInAnyOrder("first", "second");
    }

    @Test
    void aCrashWhileTheStoreWasFirstMadeIsNoDamage() throws Exception {
        Files.writeString(directory.resolve("state.new"), "half");

        try (Store store = SqliteStore.open(directory)) {
            assertThat(store.damagedPredecessor()).isEmpty();
        }
    }

    private static Named<Damage> sql(String script) {
        return Named.of(script, state -> Disk.sql(state, script));
    }

    private static Named<Damage> bytes(String name, UnaryOperator<byte[]> change) {
        return Named.of(
                name,
                state -> Files.write(
                        state.resolve("state.db"), change.apply(Files.readAllBytes(state.resolve("state.db")))));
    }
}
