package dev.netmoor.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.settings.LiveChange;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** See formats/README.md in the test resources for how the fixtures are made. */
class FormatTest {
    private static final Path FIXTURES = Path.of("src/test/resources/formats");
    private static final int CURRENT = Format.CURRENT.version();
    private static final String CURE = "the stored shape has changed; see " + FIXTURES.resolve("README.md");

    @TempDir
    Path directory;

    static IntStream formats() {
        return IntStream.rangeClosed(1, CURRENT);
    }

    @ParameterizedTest
    @MethodSource("formats")
    void theFixtureOfEveryFormatIsRead(int format) throws Exception {
        Disk.sql(directory, Files.readString(FIXTURES.resolve(format + ".sql")));

        try (Store store = SqliteStore.open(directory)) {
            assertThat(store.damagedPredecessor()).as(CURE).isEmpty();
            assertThat(new StoreContents(store.intent(), store.all()))
                    .as(CURE)
                    .usingRecursiveComparison()
                    .ignoringFieldsMatchingRegexes(fieldsAddedAfter(format))
                    .isEqualTo(format < 3 ? Samples.CONTENTS_BEFORE_FORMAT_3 : Samples.CONTENTS);
        }
    }

    private static String[] fieldsAddedAfter(int format) {
        return Map.of("gatewayModes", 2, "nameServers", 2, "hostname", 3, "restartsOn", 3, "pool", 3)
                .entrySet()
                .stream()
                .filter(field -> field.getValue() > format)
                .map(field -> ".*\\." + field.getKey())
                .toArray(String[]::new);
    }

    @Test
    void theNetworksOfFormatOneHaveDockersUsualGatewayModes() throws Exception {
        Disk.sql(directory, Files.readString(FIXTURES.resolve("1.sql")));

        try (Store store = SqliteStore.open(directory)) {
            assertThat(store.intent().docker().networks().get(0).gatewayModes()).isEqualTo(GatewayModes.NAT);
            assertThat(store.intent().driverState().networks().get(0).network().gatewayModes())
                    .isEqualTo(GatewayModes.NAT);
        }
    }

    @Test
    void manyLiveChangesAndLeasesOfFormatOneKeepTheirOrderAndCanBeRemoved() throws Exception {
        Disk.sql(directory, Files.readString(FIXTURES.resolve("1.sql")));
        Disk.sql(directory, """
                DELETE FROM documents WHERE kind IN ('live-change', 'lease');
                WITH RECURSIVE n(i) AS (SELECT 599 UNION ALL SELECT i - 1 FROM n WHERE i > 0)
                INSERT INTO documents
                SELECT 'live-change', format('%09d', i),
                  json_object('container', 'web', 'key', 'publish', 'item', format('%d', i), 'withdrawn', json('false')) FROM n
                UNION ALL SELECT 'lease', format('c%d publish %d', i % 3, i),
                  json_object('container', 'c' || (i % 3), 'key', 'publish', 'item', format('%d', i), 'numbers', '80', 'holder', null) FROM n""");
        List<String> items = IntStream.range(0, 600).mapToObj(Integer::toString).toList();

        StoredInputs fewer;
        try (Store store = SqliteStore.open(directory)) {
            StoredInputs migrated = store.intent();
            assertThat(migrated.liveChanges()).extracting(LiveChange::item).isEqualTo(items);
            assertThat(migrated.leases()).extracting(Lease::item).containsExactlyInAnyOrderElementsOf(items);
            fewer = migrated.withLiveChanges(migrated.liveChanges().subList(1, 300))
                    .withLeases(migrated.leases().subList(1, 300));
            store.save(fewer);
        }
        assertThat(SqliteStore.peek(directory).intent()).isEqualTo(fewer);
    }

    @Test
    void whatIsWrittenTodayIsTheNewestFixture() throws Exception {
        Samples.writeTo(directory);
        List<String> dump =
                new ArrayList<>(Disk.query(directory, "SELECT sql || ';' FROM sqlite_schema ORDER BY name"));
        dump.addAll(
                Disk.query(
                        directory,
                        "SELECT format('INSERT INTO documents VALUES (%Q, %Q, %Q);', kind, key, body) FROM documents ORDER BY kind, key"));
        dump.addAll(Disk.query(
                directory, "SELECT format('PRAGMA user_version = %d;', user_version) FROM pragma_user_version"));
        Path written = Files.write(Path.of("target", CURRENT + ".sql"), dump);

        assertThat(written).as(CURE).hasSameTextualContentAs(FIXTURES.resolve(CURRENT + ".sql"));
    }

    /** A field that is null or empty in the samples would hide the shape of what it can hold. */
    @Test
    void theSamplesLeaveNoFieldEmpty() throws Exception {
        for (Object document : Documents.of(Samples.INPUTS).values()) {
            assertThat(Documents.encode(document)).doesNotContain(":null", ":[]", ":{}");
        }
    }

    @Test
    void migrationsRunOnceAndInOrder() {
        Samples.writeTo(directory);
        Format later = after(
                "UPDATE documents SET body = replace(body, 'boot-1', 'boot-1a')",
                "UPDATE documents SET body = replace(body, 'boot-1a', 'boot-1ab')");

        for (int start = 0; start < 2; start++) {
            try (Store store = SqliteStore.open(new StateDirectory(directory), later)) {
                assertThat(store.intent().bootId()).isEqualTo("boot-1ab");
                assertThat(store.intent().liveChanges()).contains(Samples.PUBLISHED);
            }
        }
    }

    @Test
    void aMigrationThatFailsLeavesTheStoreAsItWas() throws Exception {
        Samples.writeTo(directory);
        Map<String, String> before = Disk.digestsIn(directory);
        Format broken = after("DELETE FROM documents", "INSERT INTO documents VALUES (NULL, NULL, NULL)");

        assertThatThrownBy(() -> SqliteStore.open(new StateDirectory(directory), broken))
                .isInstanceOf(StoreException.class);

        assertThat(Disk.digestsIn(directory)).isEqualTo(before);
    }

    @Test
    void aNewerFormatIsRefusedUntouchedAlsoWhenOnlyItsLogSaysSo(@TempDir Path crashed) throws Exception {
        Samples.writeTo(directory);
        try (Store newer = SqliteStore.open(new StateDirectory(directory), after("CREATE TABLE more (x)"))) {
            Disk.copy(directory, crashed);
        }
        for (Path state : List.of(directory, crashed)) {
            Map<String, String> before = Disk.digestsIn(state);
            String refusal = "has format " + (CURRENT + 1) + ", and this netmoor knows only up to " + CURRENT;

            assertThatThrownBy(() -> SqliteStore.open(state)).hasMessageContaining(refusal);
            assertThatThrownBy(() -> SqliteStore.peek(state)).hasMessageContaining(refusal);
            assertThat(Disk.digestsIn(state)).isEqualTo(before);
        }
    }

    private static Format after(String... migrations) {
        return new Format(Stream.concat(Format.CURRENT.migrations().stream(), Stream.of(migrations))
                .toList());
    }
}
