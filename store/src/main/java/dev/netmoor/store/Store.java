package dev.netmoor.store;

import dev.netmoor.model.resource.Originals;
import java.nio.file.Path;
import java.util.Optional;

/** The stored state of one host. Only one thread at a time may write, but any thread may call {@link #all()}. */
public interface Store extends Originals, AutoCloseable {
    StoredInputs intent();

    /**
     * Stores the inputs atomically, and returns once they would survive a power cut. If only containers, ports and replica numbers have
     * changed, it returns once they would survive a crash of this process, and flushes them a moment later.
     *
     * @throws StoreException if the write fails
     */
    void save(StoredInputs inputs);

    /** Moves the write-ahead log into the database, where damage is detected. It is slow, so call it after a pass. */
    void consolidate();

    /** Returns the path of a damaged store that was set aside, until the operator deletes it. */
    Optional<Path> damagedPredecessor();

    @Override
    void close();
}
