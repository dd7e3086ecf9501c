package dev.netmoor.reconciler.flows;

import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.flows.FlowStore;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the totals in memory, and copies them to the database when it can. It is thread-safe, but only one thread may
 * call {@link #save}. No lock is held while the disk is used.
 */
final class FlowTotals {
    private static final Logger LOG = LoggerFactory.getLogger(FlowTotals.class);

    private final FlowStore store;
    private final FlowTable table = new FlowTable();

    /** Nothing is written until the database has been read, because that would overwrite its higher counts. */
    private boolean restored;

    FlowTotals(FlowStore store) {
        this.store = store;
    }

    synchronized void add(SeenFlow flow) {
        table.add(flow);
    }

    synchronized List<SeenFlow> all() {
        return table.all();
    }

    synchronized int size() {
        return table.size();
    }

    /** Reads the database the first time, removes old totals and writes the changes. Returns why it could not. */
    Optional<ErrorDetail> save(Instant now) {
        try {
            try {
                restoreOnce();
                write(now);
            } catch (FlowStore.DamagedException damaged) {
                LOG.warn("{} was damaged and is set aside as {}", store.file(), store.setAside());
                restored = true;
                write(now);
            }
            return Optional.empty();
        } catch (StoreException failure) {
            return Optional.of(failure.detail());
        }
    }

    private void restoreOnce() {
        if (!restored) {
            List<SeenFlow> stored = store.read();
            synchronized (this) {
                table.restore(stored);
            }
            restored = true;
        }
    }

    private void write(Instant now) {
        boolean fileExists = store.exists();
        FlowTable.Changes changes;
        synchronized (this) {
            table.expire(now);
            if (!fileExists) {
                table.markAllUnsaved();
            }
            if (!table.hasUnsavedChanges()) {
                return;
            }
            changes = table.takeChanges();
        }
        try {
            store.write(changes.changed(), changes.removed());
        } catch (StoreException failure) {
            synchronized (this) {
                table.markUnsaved(changes);
            }
            throw failure;
        }
    }
}
