package dev.netmoor.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The files of a state directory, and the operations on them that need no open database. */
record StateDirectory(Path path) {
    private static final String DAMAGED = "damaged-";

    Path database() {
        return path.resolve("state.db");
    }

    Path log() {
        return logOf(database());
    }

    private static Path logOf(Path database) {
        return database.resolveSibling(database.getFileName() + "-wal");
    }

    private List<Path> files() {
        return List.of(database(), logOf(database()));
    }

    boolean isUnused() {
        return files().stream().allMatch(Files::notExists);
    }

    /** Restricts the files to their owner, because a store that was restored from a backup may have any mode. */
    void makePrivate() throws IOException {
        for (Path file : files()) {
            if (Files.exists(file)) {
                Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
            }
        }
    }

    /** Locks the directory until the channel is closed or the process exits, even by a crash. */
    FileChannel lock() throws IOException {
        if (!Files.isDirectory(path)) {
            Files.createDirectories(path);
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
        }
        FileChannel channel = createPrivate(path.resolve("lock"));
        try {
            if (channel.tryLock() != null) {
                return channel;
            }
        } catch (OverlappingFileLockException heldHere) {
            // This process holds the lock already, which is reported like a lock of another process.
        }
        channel.close();
        throw new StoreException("another netmoor holds " + path, "stop the daemon first, or use its commands", null);
    }

    /** SQLite gives its write-ahead log the same mode as the database. */
    static FileChannel createPrivate(Path file) throws IOException {
        return FileChannel.open(
                file,
                Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }

    /** Creates an empty store atomically, so that an empty file always means damage. */
    void create(Format format) throws IOException, SQLException {
        Path draft = path.resolve("state.new");
        for (Path leftover : List.of(draft, logOf(draft))) {
            Files.deleteIfExists(leftover);
        }
        createPrivate(draft).close();
        try (Database empty = Database.connect(draft)) {
            empty.migrate(format);
        }
        Files.move(draft, database(), StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel directory = FileChannel.open(path)) {
            directory.force(true);
        }
    }

    /** Reads a copy of the store, because opening a database replays its write-ahead log into it. */
    StoreContents read(Format format) throws IOException {
        if (Files.notExists(database())) {
            throw new DamagedStoreException(database(), null); // Only the write-ahead log exists.
        }
        try (TempDirectory scratch = TempDirectory.create()) {
            Path copy = scratch.path().resolve("state.db");
            copyTo(copy);
            try (Database database = Database.connect(copy)) {
                int version = database.version();
                if (version > format.version()) {
                    throw new StoreException(
                            database() + " has format " + version + ", and this netmoor knows only up to "
                                    + format.version(),
                            "run the newer netmoor that wrote the store",
                            null);
                }
                if (version < 1 || !database.passesIntegrityCheck()) {
                    throw new DamagedStoreException(database(), null);
                }
                database.migrate(format);
                return Documents.decode(database.read());
            } catch (JsonProcessingException garbled) {
                throw new DamagedStoreException(database(), garbled);
            } catch (SQLException failure) {
                if (Database.isCorruption(failure)) {
                    throw new DamagedStoreException(database(), failure);
                }
                throw new IOException(failure.getMessage(), failure);
            }
        }
    }

    /** Copies until the database is stable, because a checkpoint by a running daemon makes the two copies disagree. */
    private void copyTo(Path copy) throws IOException {
        FileTime before;
        do {
            before = Files.getLastModifiedTime(database());
            Files.copy(database(), copy, StandardCopyOption.REPLACE_EXISTING);
            try {
                Files.copy(logOf(database()), logOf(copy), StandardCopyOption.REPLACE_EXISTING);
            } catch (NoSuchFileException closedCleanly) {
                Files.deleteIfExists(logOf(copy));
            }
        } while (!before.equals(Files.getLastModifiedTime(database())));
    }

    void setAside() throws IOException {
        Path damagedDirectory = Files.createTempDirectory(path, DAMAGED);
        for (Path file : files()) {
            if (Files.exists(file)) {
                Files.move(file, damagedDirectory.resolve(file.getFileName()));
            }
        }
    }

    Optional<Path> damagedStore() throws IOException {
        try (Stream<Path> files = Files.list(path)) {
            return files.filter(file -> file.getFileName().toString().startsWith(DAMAGED))
                    .sorted()
                    .findFirst();
        }
    }
}
