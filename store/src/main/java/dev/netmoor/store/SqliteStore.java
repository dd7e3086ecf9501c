package dev.netmoor.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.netmoor.model.resource.Originals;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;

/** The store in a state directory. Only one process at a time can have it open. */
public final class SqliteStore implements Store {
    private final StateDirectory directory;
    private final FileChannel lock;
    private final Database database;
    private final LateFlush lateFlush;
    private final Originals durableOriginals = new StoredOriginals(true);

    /** Most containers have an entry, so one container's entries are found and changed without visiting the others. */
    private final NavigableMap<String, String> originals;

    private volatile StoredInputs intent;
    private boolean afterDamage;

    /** Whether the write-ahead log holds data that could not be recovered from any other source. */
    private boolean onlyInLog;

    private SqliteStore(StateDirectory directory, FileChannel lock, Database database, StoreContents contents)
            throws IOException {
        this.directory = directory;
        this.lock = lock;
        this.database = database;
        this.lateFlush = new LateFlush(directory.log());
        this.intent = contents.intent();
        this.originals = new ConcurrentSkipListMap<>(contents.all());
        this.afterDamage = directory.damagedStore().isPresent();
    }

    /**
     * Opens the store, and creates or migrates it as needed. A damaged store is set aside. A store in a newer format is
     * refused and left untouched.
     *
     * @throws StoreException if the store cannot be opened, or another process has it open
     */
    public static SqliteStore open(Path stateDirectory) {
        return open(new StateDirectory(stateDirectory), Format.CURRENT);
    }

    static SqliteStore open(StateDirectory directory, Format format) {
        try {
            FileChannel lock = directory.lock();
            try {
                StoreContents contents = recover(directory, format);
                directory.makePrivate();
                Database database = Database.connect(directory.database());
                try {
                    database.migrate(format);
                    return new SqliteStore(directory, lock, database, contents);
                } catch (IOException | SQLException failure) {
                    database.close();
                    throw failure;
                }
            } catch (IOException | SQLException | StoreException failure) {
                lock.close();
                throw failure;
            }
        } catch (IOException | SQLException failure) {
            throw cannot("open", directory, failure);
        }
    }

    /** Reads the store without changing it, even while a daemon has it open. A missing store reads as empty. */
    public static StoreContents peek(Path stateDirectory) {
        StateDirectory directory = new StateDirectory(stateDirectory);
        try {
            return directory.isUnused() ? StoreContents.EMPTY : directory.read(Format.CURRENT);
        } catch (IOException failure) {
            throw cannot("read", directory, failure);
        }
    }

    private static StoreContents recover(StateDirectory directory, Format format) throws IOException, SQLException {
        if (!directory.isUnused()) {
            try {
                return directory.read(format);
            } catch (DamagedStoreException damaged) {
                directory.setAside();
            }
        }
        directory.create(format);
        return StoreContents.EMPTY;
    }

    @Override
    public StoredInputs intent() {
        return intent;
    }

    @Override
    public void save(StoredInputs inputs) {
        boolean hasOtherCommands = !inputs.liveChanges().equals(intent.liveChanges());
        DocumentDiff diff = DocumentDiff.between(intent, inputs);
        write(diff, !diff.names().allMatch(Documents::followsDocker));
        intent = inputs;
        onlyInLog |= hasOtherCommands;
    }

    @Override
    public Map<String, String> all() {
        return Map.copyOf(originals);
    }

    @Override
    public Map<String, String> startingWith(String prefix) {
        return Map.copyOf(originals.subMap(prefix, prefix + Character.MAX_VALUE));
    }

    @Override
    public Optional<String> valueOf(String name) {
        return Optional.ofNullable(originals.get(name));
    }

    @Override
    public void remember(String name, String value) {
        durableOriginals.remember(name, value);
    }

    @Override
    public void forget(String name) {
        durableOriginals.forget(name);
    }

    @Override
    public Originals untilReboot() {
        return new StoredOriginals(false);
    }

    private final class StoredOriginals implements Originals {
        private final boolean durable;

        StoredOriginals(boolean durable) {
            this.durable = durable;
        }

        @Override
        public Map<String, String> all() {
            return SqliteStore.this.all();
        }

        @Override
        public void remember(String name, String value) {
            if (!originals.containsKey(name)) {
                write(new DocumentDiff(Map.of(Documents.nameOfOriginal(name), value), Set.of()), durable);
                originals.put(name, value);
                onlyInLog |= durable;
            }
        }

        @Override
        public void forget(String name) {
            if (originals.containsKey(name)) {
                write(new DocumentDiff(Map.of(), Set.of(Documents.nameOfOriginal(name))), durable);
                originals.remove(name);
                onlyInLog |= durable;
            }
        }
    }

    private void write(DocumentDiff diff, boolean flushed) {
        if (diff.isEmpty()) {
            return;
        }
        try {
            Map<Documents.Name, String> bodies = new HashMap<>();
            for (Map.Entry<Documents.Name, Object> document : diff.changed().entrySet()) {
                bodies.put(document.getKey(), Documents.encode(document.getValue()));
            }
            database.write(bodies, diff.deleted(), flushed);
        } catch (JsonProcessingException | SQLException failure) {
            throw cannot("write to", directory, failure);
        }
        if (!flushed) {
            lateFlush.request();
        }
    }

    @Override
    public void consolidate() {
        if (onlyInLog) {
            onlyInLog = false;
            database.checkpoint();
        }
    }

    @Override
    public Optional<Path> damagedPredecessor() {
        try {
            Optional<Path> found = afterDamage ? directory.damagedStore() : Optional.empty();
            afterDamage = found.isPresent();
            return found;
        } catch (IOException unknown) {
            return Optional.of(directory.path().resolve("damaged-*"));
        }
    }

    @Override
    public void close() {
        try (lock) {
            database.close();
        } catch (IOException | SQLException failure) {
            throw cannot("close", directory, failure);
        }
    }

    private static StoreException cannot(String verb, StateDirectory directory, Exception failure) {
        String what = "cannot " + verb + " the store in " + directory.path();
        if (failure instanceof AccessDeniedException) {
            return new StoreException(what + ": permission denied", "run netmoor as root", failure);
        }
        String detail = String.valueOf(failure.getMessage());
        return detail.contains("SQLITE_FULL") || detail.contains("No space left")
                ? new StoreException(what + ": the disk is full", "free some disk space", failure)
                : new StoreException(
                        what + ": " + detail,
                        "make it a writable directory on a working disk with free space",
                        failure);
    }
}
