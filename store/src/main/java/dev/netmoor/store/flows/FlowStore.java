package dev.netmoor.store.flows;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.store.SqliteLibrary;
import dev.netmoor.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * The file flows.db in a state directory. Each call opens and closes the database, so the file can be deleted or
 * replaced at any time. Every method throws {@link StoreException} if it fails.
 */
public record FlowStore(Path stateDirectory) {
    /** The format, which is kept in {@code user_version}. */
    static final int VERSION = 1;

    private static final ObjectMapper JSON = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .build();

    /** The file is not a database of flows, or SQLite finds it corrupt. */
    public static final class DamagedException extends StoreException {
        private DamagedException(Path file, SQLException underlying) {
            super(file + " is damaged", "the daemon sets the file aside when it starts", underlying);
        }
    }

    public Path file() {
        return stateDirectory.resolve("flows.db");
    }

    public boolean exists() {
        return Files.exists(file());
    }

    private Path journal() {
        return stateDirectory.resolve("flows.db-journal");
    }

    private Path damagedFile() {
        return stateDirectory.resolve("flows.db.damaged");
    }

    /** Returns no flows if there is no file. A row that cannot be read is left out. */
    public List<SeenFlow> read() {
        if (Files.notExists(file())) {
            return List.of();
        }
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            List<SeenFlow> flows = new ArrayList<>();
            if (knownVersion(statement) > 0) {
                try (ResultSet rows = statement.executeQuery("SELECT body FROM flows")) {
                    while (rows.next()) {
                        decode(String.valueOf(rows.getString(1))).ifPresent(flows::add);
                    }
                }
            }
            return flows;
        } catch (SQLException failure) {
            throw explained("read", failure);
        }
    }

    /** Writes and deletes totals in one transaction, and creates the file if there is none. */
    public void write(Collection<SeenFlow> changed, Collection<SeenFlow.Key> removed) {
        try {
            if (Files.notExists(file())) {
                Files.deleteIfExists(journal());
                Files.createFile(
                        file(), PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            }
            // Closing the connection rolls an unfinished transaction back.
            try (Connection connection = connect();
                    Statement statement = connection.createStatement()) {
                statement.executeUpdate("BEGIN IMMEDIATE");
                if (knownVersion(statement) == 0) {
                    statement.executeUpdate("CREATE TABLE flows (id TEXT PRIMARY KEY, body TEXT NOT NULL)");
                    statement.executeUpdate("PRAGMA user_version = " + VERSION);
                }
                update(connection, changed, removed);
                statement.executeUpdate("COMMIT");
            }
        } catch (SQLException failure) {
            throw explained("write", failure);
        } catch (IOException failure) {
            throw unusable("write", failure);
        }
    }

    /** Renames a damaged file, replacing any earlier one, and returns its new path. */
    public Path setAside() {
        try {
            Files.deleteIfExists(journal());
            return Files.move(file(), damagedFile(), StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException failure) {
            throw unusable("rename", failure);
        }
    }

    public void delete() {
        try {
            for (Path path : List.of(file(), journal(), damagedFile())) {
                Files.deleteIfExists(path);
            }
        } catch (IOException failure) {
            throw unusable("delete", failure);
        }
    }

    private static void update(Connection connection, Collection<SeenFlow> changed, Collection<SeenFlow.Key> removed)
            throws SQLException, JsonProcessingException {
        try (PreparedStatement delete = connection.prepareStatement("DELETE FROM flows WHERE id = ?");
                PreparedStatement replace = connection.prepareStatement("REPLACE INTO flows VALUES (?, ?)")) {
            for (SeenFlow.Key key : removed) {
                delete.setString(1, key.id());
                delete.executeUpdate();
            }
            for (SeenFlow flow : changed) {
                replace.setString(1, flow.key().id());
                replace.setString(2, JSON.writeValueAsString(flow));
                replace.executeUpdate();
            }
        }
    }

    private static Optional<SeenFlow> decode(String body) {
        try {
            return Optional.ofNullable(JSON.readValue(body, SeenFlow.class));
        } catch (JsonProcessingException garbled) {
            return Optional.empty();
        }
    }

    private Connection connect() throws SQLException {
        SqliteLibrary.load();
        SQLiteConfig config = new SQLiteConfig();
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        config.setGetGeneratedKeys(false);
        return config.createConnection("jdbc:sqlite:" + file().toUri());
    }

    /** Returns 0 for an empty database. */
    private int knownVersion(Statement statement) throws SQLException {
        try (ResultSet answer = statement.executeQuery("PRAGMA user_version")) {
            int version = answer.next() ? answer.getInt(1) : 0;
            if (version > VERSION) {
                throw new StoreException(
                        file() + " has format " + version + ", and this netmoor knows only up to " + VERSION,
                        "run the newer netmoor that wrote the file, or delete the file",
                        null);
            }
            return version;
        }
    }

    private StoreException explained(String verb, SQLException failure) {
        int code = failure.getErrorCode() & 0xff;
        return Stream.of(SQLiteErrorCode.SQLITE_CORRUPT, SQLiteErrorCode.SQLITE_NOTADB, SQLiteErrorCode.SQLITE_ERROR)
                        .anyMatch(damage -> damage.code == code)
                ? new DamagedException(file(), failure)
                : unusable(verb, failure);
    }

    private StoreException unusable(String verb, Exception failure) {
        return new StoreException(
                "cannot " + verb + " " + file() + " (" + failure.getMessage() + ")",
                "check that file, and the free space in its directory",
                failure);
    }
}
