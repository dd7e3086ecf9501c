package dev.netmoor.store;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The store's file is corrupt or incomplete. */
final class DamagedStoreException extends StoreException {
    DamagedStoreException(Path file, @Nullable Throwable underlying) {
        super(file + " is damaged", "the daemon sets the file aside when it starts", underlying);
    }
}
