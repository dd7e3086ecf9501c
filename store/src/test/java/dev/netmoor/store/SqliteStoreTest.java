package dev.netmoor.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteStoreTest {
    @TempDir
    Path directory;

    @TempDir
    Path elsewhere;

    @Test
    void whatWasSavedIsThereAfterARestartWhateverThePathIsCalled() {
        Path odd = directory.resolve("a b?mode=ro#%41");
        Samples.writeTo(odd);

        try (Store store = SqliteStore.open(odd)) {
            assertThat(new StoreContents(store.intent(), store.all())).isEqualTo(Samples.CONTENTS);
            assertThat(store.damagedPredecessor()).isEmpty();
        }
    }

    @Test
    void aCommandThatReleasesNothingKeepsTheChunksOfTheLeases() {
        List<Lease> chunked = new ChunkedList<>(List.of(Samples.INPUTS.leases()));

        assertThat(StoredInputs.NONE
                        .withLeases(chunked)
                        .withoutLeases(List.of())
                        .leases())
                .isSameAs(chunked);
    }

    @Test
    void liveChangesKeepTheOrderInWhichTheyWereGiven() {
        List<LiveChange> changes = IntStream.range(0, 12)
                .mapToObj(n -> new LiveChange("web", Key.LINKS, "peer" + (20 - n), false))
                .toList();
        try (Store store = SqliteStore.open(directory)) {
            store.save(StoredInputs.NONE.withLiveChanges(changes));
            store.save(StoredInputs.NONE.withLiveChanges(changes.subList(1, 12)));
        }
        assertThat(SqliteStore.peek(directory).intent().liveChanges()).isEqualTo(changes.subList(1, 12));
    }

    @Test
    void leasesComeAndGoAtEitherEndAndInTheMiddle() {
        try (Store store = SqliteStore.open(directory)) {
            for (String ports : List.of("1234", "134", "1324", "324", "32", "5326", "5", "")) {
                List<Lease> leases = ports.chars()
                        .mapToObj(port -> new Lease("web", Key.PUBLISH, "item " + port, PortRange.of(port), null))
                        .toList();
                store.save(StoredInputs.NONE.withLeases(leases));

                assertThat(SqliteStore.peek(directory).intent().leases()).containsExactlyInAnyOrderElementsOf(leases);
            }
        }
    }

    @Test
    void removedInputsLeaveNoRow() throws Exception {
        Samples.writeTo(directory);
        try (Store store = SqliteStore.open(directory)) {
            store.save(StoredInputs.NONE);
            Samples.ORIGINALS.keySet().forEach(store::forget);
        }
        assertThat(Disk.query(directory, "SELECT key FROM documents")).containsExactly("boot");
    }

    @Test
    void theFirstOriginalStays() {
        try (Store store = SqliteStore.open(directory)) {
            store.remember("option", "0");
            store.remember("option", "1");
        }
        assertThat(SqliteStore.peek(directory).all()).containsExactly(entry("option", "0"));
    }

    @Test
    void onlyTheOriginalsOfContainersThatHaveEndedAreForgotten() {
        Sandbox running = new Sandbox("aa", 1, null, null, true, true);
        Sandbox ended = new Sandbox("aa", 10, null, null, true, true);
        String kept = Originals.prefixOf(running) + "sysctl x";
        try (Store store = SqliteStore.open(directory)) {
            List.of("container", "containers", kept, Originals.prefixOf(ended) + "sysctl x")
                    .forEach(name -> store.remember(name, "0"));
            assertThat(store.startingWith(Originals.prefixOf(running))).containsOnlyKeys(kept);

            store.forgetAllBut(() -> List.of(running));
        }
        assertThat(SqliteStore.peek(directory).all()).containsOnlyKeys("container", "containers", kept);
    }

    @Test
    void aSaveThatFailsHalfWayStoresNothingAndTheNextOneWorks() throws Exception {
        Samples.writeTo(directory);
        Disk.sql(
                directory,
                "CREATE TRIGGER fault BEFORE DELETE ON documents WHEN old.kind = 'leases' BEGIN SELECT RAISE(FAIL, 'No space left on device'); END");
        StoredInputs rebooted = Samples.INPUTS.inBoot("boot-2");

        try (Store store = SqliteStore.open(directory)) {
            assertThatThrownBy(() -> store.save(rebooted.withLeases(List.of())))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("the disk is full");
            assertThat(store.intent()).isEqualTo(Samples.INPUTS);
            assertThat(SqliteStore.peek(directory)).isEqualTo(Samples.CONTENTS);

            store.save(rebooted);
            assertThat(SqliteStore.peek(directory).intent()).isEqualTo(rebooted);
        }
    }

    @Test
    void aWriteCutShortAtAnyPointLeavesTheOldInputsOrTheNew() throws Exception {
        Samples.writeTo(directory);
        StoredInputs next = Samples.INPUTS
                .inBoot("boot-2")
                .withLeases(List.of())
                .withPolicy(new PolicyText("large", "#".repeat(20_000)));
        try (Store store = SqliteStore.open(directory)) {
            store.save(next);
            Disk.copy(directory, elsewhere);
        }
        Path log = elsewhere.resolve("state.db-wal");
        byte[] whole = Files.readAllBytes(log);

        assertThat(SqliteStore.peek(elsewhere).intent()).isEqualTo(next);
        for (int length = whole.length - 1; length >= 0; length -= 1500) {
            Files.write(log, Arrays.copyOf(whole, length));
            assertThat(SqliteStore.peek(elsewhere).intent())
                    .as("%d bytes of log", length)
                    .isEqualTo(Samples.INPUTS);
        }
    }

    @Test
    void liveCommandsAndOriginalsSurviveTheLossOfTheLog() throws Exception {
        try (Store store = SqliteStore.open(directory)) {
            store.save(Samples.INPUTS);
            Samples.ORIGINALS.forEach(store::remember);
            store.consolidate();
            Disk.copy(directory, elsewhere);
        }
        Files.writeString(elsewhere.resolve("state.db-wal"), "noise".repeat(2000));

        assertThat(SqliteStore.peek(elsewhere)).isEqualTo(Samples.CONTENTS);
    }

    @Test
    void onlyTheOwnerCanReadTheStoreEvenAfterARestoreFromBackup() throws Exception {
        Path state = directory.resolve("state");
        Samples.writeTo(state);
        assertThat(modeOf(state)).isEqualTo("rwx------");
        assertThat(modeOf(state.resolve("state.db"))).isEqualTo("rw-------");
        Files.setPosixFilePermissions(state.resolve("state.db"), PosixFilePermissions.fromString("rw-r--r--"));

        try (Store store = SqliteStore.open(state)) {
            store.save(StoredInputs.NONE);
            for (String name : List.of("state.db", "state.db-wal", "lock")) {
                assertThat(modeOf(state.resolve(name))).as(name).isEqualTo("rw-------");
            }
        }
    }

    @Test
    void onlyOneProcessAtATimeCanOpenTheStore() {
        try (Store first = SqliteStore.open(directory)) {
            assertThatThrownBy(() -> SqliteStore.open(directory))
                    .hasMessageContaining("another netmoor holds " + directory);
            first.save(Samples.INPUTS);
        }
        try (Store second = SqliteStore.open(directory)) {
            assertThat(second.intent()).isEqualTo(Samples.INPUTS);
        }
    }

    @Test
    void readingChangesNothingWhetherTheStoreIsAbsentOpenOrLeftByACrash() throws Exception {
        assertThat(SqliteStore.peek(directory.resolve("absent"))).isEqualTo(StoreContents.EMPTY);
        assertThat(directory).isEmptyDirectory();

        StoredInputs inputs = Samples.INPUTS.withLiveChanges(List.of());
        try (Store store = SqliteStore.open(directory)) {
            store.save(inputs);
            Disk.copy(directory, elsewhere);
            for (Path state : List.of(directory, elsewhere)) {
                Map<String, String> before = Disk.digestsIn(state);
                assertThat(SqliteStore.peek(state).intent()).isEqualTo(inputs);
                assertThat(Disk.digestsIn(state)).containsKey("state.db-wal").isEqualTo(before);
            }
        }
    }

    @Test
    void aFileInPlaceOfTheDirectoryIsRefusedInPlainWords() throws Exception {
        Path file = Files.createFile(directory.resolve("file"));

        assertThatThrownBy(() -> SqliteStore.open(file))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("make it a writable directory");
    }

    private static String modeOf(Path file) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
    }
}
