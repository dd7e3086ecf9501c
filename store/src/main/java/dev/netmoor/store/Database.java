package dev.netmoor.store;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** A connection to one SQLite file. */
final class Database implements AutoCloseable {
    private final Connection connection;
    private boolean flushes = true;

    private Database(Connection connection) {
        this.connection = connection;
    }

    static Database connect(Path file) throws SQLException {
        SqliteLibrary.load();
        SQLiteConfig config = new SQLiteConfig();
        // Only one process opens the file, so the write-ahead log needs no shared-memory index.
        config.setLockingMode(SQLiteConfig.LockingMode.EXCLUSIVE);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        return new Database(config.createConnection("jdbc:sqlite:" + file.toUri()));
    }

    static boolean isCorruption(SQLException failure) {
        int code = failure.getErrorCode() & 0xff;
        return Stream.of(SQLiteErrorCode.SQLITE_CORRUPT, SQLiteErrorCode.SQLITE_NOTADB, SQLiteErrorCode.SQLITE_ERROR)
                .anyMatch(known -> known.code == code);
    }

    int version() throws SQLException {
        return Integer.parseInt(query("PRAGMA user_version"));
    }

    boolean passesIntegrityCheck() throws SQLException {
        return query("PRAGMA integrity_check").equals("ok");
    }

    void migrate(Format format) throws SQLException {
        query("PRAGMA journal_mode = WAL");
        int from = version();
        if (from < format.version()) {
            inTransaction(() -> {
                for (String migration : format.migrations().subList(from, format.version())) {
                    execute(migration);
                }
                execute("PRAGMA user_version = " + format.version());
            });
        }
    }

    Map<Documents.Name, String> read() throws SQLException {
        Map<Documents.Name, String> bodies = new HashMap<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT kind, key, body FROM documents")) {
            while (rows.next()) {
                bodies.put(new Documents.Name(rows.getString(1), rows.getString(2)), rows.getString(3));
            }
        }
        return bodies;
    }

    void write(Map<Documents.Name, String> changed, Set<Documents.Name> deleted, boolean flushed) throws SQLException {
        // With a write-ahead log, NORMAL can lose the last transactions in a power cut, but never damages the store.
        if (flushed != flushes) {
            execute("PRAGMA synchronous = " + (flushed ? "FULL" : "NORMAL"));
            flushes = flushed;
        }
        inTransaction(() -> {
            updateEach(
                    "REPLACE INTO documents VALUES (?, ?, ?)",
                    changed.entrySet().stream()
                            .map(row ->
                                    List.of(row.getKey().kind(), row.getKey().key(), row.getValue()))
                            .toList());
            updateEach(
                    "DELETE FROM documents WHERE kind = ? AND key = ?",
                    deleted.stream()
                            .map(name -> List.of(name.kind(), name.key()))
                            .toList());
        });
    }

    /** Checkpoints the write-ahead log. SQLite treats a damaged log as an interrupted write, and silently drops it. */
    void checkpoint() {
        try {
            query("PRAGMA wal_checkpoint(TRUNCATE)");
        } catch (SQLException noRoom) {
            // The data is still durable in the log.
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    private interface Writes {
        void make() throws SQLException;
    }

    private void inTransaction(Writes writes) throws SQLException {
        execute("BEGIN IMMEDIATE");
        try {
            writes.make();
            execute("COMMIT");
        } catch (SQLException failure) {
            try {
                execute("ROLLBACK");
            } catch (SQLException rolledBackAlready) {
                failure.addSuppressed(rolledBackAlready);
            }
            throw failure;
        }
    }

    private void updateEach(String sql, List<List<String>> rows) throws SQLException {
        if (rows.isEmpty()) {
            return;
        }
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (List<String> row : rows) {
                for (int index = 0; index < row.size(); index++) {
                    statement.setString(index + 1, row.get(index));
                }
                statement.addBatch();
            }
            statement.executeBatch();
        }
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        }
    }

    private String query(String sql) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet answer = statement.executeQuery(sql)) {
            return answer.next() ? answer.getString(1) : "";
        }
    }
}
