package dev.netmoor.store;

import org.sqlite.SQLiteJDBCLoader;

/** Loads SQLite's native library. By default the driver leaks a temporary copy each time the process is killed. */
public final class SqliteLibrary {
    private static boolean loaded;

    private SqliteLibrary() {}

    public static synchronized void load() {
        if (loaded) {
            return;
        }
        try (TempDirectory scratch = TempDirectory.create()) {
            System.setProperty("org.sqlite.tmpdir", scratch.path().toString());
            loaded = SQLiteJDBCLoader.initialize();
        } catch (Exception failure) {
            throw new StoreException(
                    "cannot load SQLite from " + System.getProperty("java.io.tmpdir"),
                    "free space in that directory, or set java.io.tmpdir to a directory that is not mounted noexec",
                    failure);
        }
    }
}
