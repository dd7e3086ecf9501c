package dev.netmoor.reconciler.flows;

import static dev.netmoor.reconciler.flows.Flows.START;
import static dev.netmoor.reconciler.flows.Flows.container;
import static dev.netmoor.reconciler.flows.Flows.flow;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.store.flows.FlowStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlowTotalsTest {
    private static final SeenFlow ONE = flow(container("web", "nginx"), container("db", "postgres"), 5432, 0);
    private static final SeenFlow OTHER = flow(container("web", "nginx"), container("db", "postgres"), 22, 0);

    @TempDir
    Path directory;

    private FlowStore store;
    private FlowTotals totals;

    @BeforeEach
    void open() {
        store = new FlowStore(directory);
        totals = new FlowTotals(store);
    }

    @Test
    void whatWasCountedWhileTheFileWasUnreadableIsAddedToIt() throws IOException {
        store.write(List.of(ONE), List.of());
        Path away = Files.move(store.file(), directory.resolve("away"));
        Files.createDirectory(store.file());
        totals.add(ONE);

        assertThat(totals.save(START)).get().asString().contains("cannot read " + store.file());
        assertThat(totals.all()).containsExactly(ONE);

        Files.delete(store.file());
        Files.move(away, store.file());
        assertThat(totals.save(START)).isEmpty();
        assertThat(store.read()).containsExactly(ONE.plus(ONE));
    }

    @Test
    void aFileThatIsDamagedLaterIsWrittenAgainFromMemory() throws IOException {
        totals.add(ONE);
        totals.save(START);
        Files.writeString(store.file(), "x".repeat(5000));
        totals.add(OTHER);

        assertThat(totals.save(START)).isEmpty();

        assertThat(store.read()).containsExactlyInAnyOrder(ONE, OTHER);
        assertThat(directory.resolve("flows.db.damaged")).hasSize(5000);
    }

    @Test
    void oldFlowsAreDeletedFromTheFile() {
        store.write(List.of(ONE), List.of());

        totals.save(START.plus(FlowTable.RETENTION).plusSeconds(1));

        assertThat(totals.all()).isEmpty();
        assertThat(store.read()).isEmpty();
    }
}
