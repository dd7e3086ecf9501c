package dev.netmoor.store;

import dev.netmoor.model.resource.Originals;
import java.nio.file.Path;
import java.util.Optional;

/** The stored state of one host. One thread at a time may write; {@link #all()} is safe from any. */
public interface Store extends Originals, AutoCloseable {
    StoredInputs intent();

    /**
     * Stores all of it or none, and returns once it is safe from a power cut.
     *
     * @throws StoreException if it cannot
     */
    void save(StoredInputs intent);

    /** Puts what was stored where damage to it would be noticed. It takes a few flushes, so it comes after a pass. */
    void consolidate();

    /** A damaged store that was set aside, for as long as the operator leaves it there. */
    Optional<Path> damagedPredecessor();

    @Override
    void close();
}
