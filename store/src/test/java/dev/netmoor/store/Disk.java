package dev.netmoor.store;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads and changes a state directory directly, without going through the store. */
final class Disk {
    private Disk() {}

    /** Returns the digest of each file except the lock, by file name. */
    static Map<String, String> digestsIn(Path directory) throws IOException {
        Map<String, String> files = new TreeMap<>();
        for (Path file : MoreFiles.listFiles(directory)) {
            if (Files.isRegularFile(file) && !file.endsWith("lock")) {
                files.put(
                        file.getFileName().toString(),
                        Hashing.sha256().hashBytes(Files.readAllBytes(file)).toString());
            }
        }
        return files;
    }

    /** Copies an open store, which gives the files that kill -9 would leave. */
    static void copy(Path from, Path to) throws IOException {
        for (String name : digestsIn(from).keySet()) {
            Files.copy(from.resolve(name), to.resolve(name));
        }
    }

    static void sql(Path directory, String script) throws SQLException {
        try (Connection connection = connect(directory);
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(script);
        }
    }

    static List<String> query(Path directory, String query) throws SQLException {
        try (Connection connection = connect(directory);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            List<String> answers = new ArrayList<>();
            while (rows.next()) {
                answers.add(rows.getString(1));
            }
            return answers;
        }
    }

    private static Connection connect(Path directory) throws SQLException {
        SqliteLibrary.load();
        return DriverManager.getConnection("jdbc:sqlite:" + directory.resolve("state.db"));
    }
}
