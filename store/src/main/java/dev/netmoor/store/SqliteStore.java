package dev.netmoor.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.google.common.collect.Maps;
import dev.netmoor.model.resource.Originals;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The store in a state directory. Only one process at a time can have it open. */
public final class SqliteStore implements Store {
    private final StateDirectory directory;
    private final FileChannel lock;
    private final Database database;
    private final LateFlush lateFlush;
    private final Originals durableOriginals = new StoredOriginals(true);
    private volatile StoreContents contents;
    private boolean afterDamage;

    /** Whether the write-ahead log holds data that could not be recovered from any other source. */
    private boolean onlyInLog;

    private SqliteStore(StateDirectory directory, FileChannel lock, Database database, StoreContents contents)
            throws IOException {
        this.directory = directory;
        this.lock = lock;
        this.database = database;
        this.lateFlush = new LateFlush(directory.log());
        this.contents = contents;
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
        return contents.intent();
    }

    @Override
    public void save(StoredInputs inputs) {
        boolean hasOtherCommands =
                !inputs.liveChanges().equals(contents.intent().liveChanges());
        write(new StoreContents(inputs, contents.all()), diff -> !diff.names().allMatch(Documents::followsDocker));
        onlyInLog |= hasOtherCommands;
    }

    @Override
    public Map<String, String> all() {
        return contents.all();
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
            return contents.all();
        }

        @Override
        public void remember(String name, String value) {
            Map<String, String> originals = new HashMap<>(contents.all());
            originals.putIfAbsent(name, value);
            replaceAll(originals);
        }

        @Override
        public void forget(String name) {
            replaceAll(Maps.filterKeys(contents.all(), other -> !other.equals(name)));
        }

        private void replaceAll(Map<String, String> originals) {
            if (!originals.equals(contents.all())) {
                write(new StoreContents(contents.intent(), originals), diff -> durable);
                onlyInLog |= durable;
            }
        }
    }

    private void write(StoreContents next, Predicate<DocumentDiff> needsFlush) {
        DocumentDiff diff = DocumentDiff.between(contents, next);
        try {
            Map<Documents.Name, String> bodies = new HashMap<>();
            for (Map.Entry<Documents.Name, Object> document : diff.changed().entrySet()) {
                bodies.put(document.getKey(), Documents.encode(document.getValue()));
            }
            if (!diff.isEmpty()) {
                boolean flushed = needsFlush.test(diff);
                database.write(bodies, diff.deleted(), flushed);
                if (!flushed) {
                    lateFlush.request();
                }
            }
        } catch (JsonProcessingException | SQLException failure) {
            throw cannot("write to", directory, failure);
        }
        contents = next;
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
