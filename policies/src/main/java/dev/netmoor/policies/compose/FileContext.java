package dev.netmoor.policies.compose;

import com.google.common.io.Files;
import java.util.Map;

/** Where a file's relative paths start, and the variables that it sees. */
record FileContext(String directory, Map<String, String> variables) {
    String resolve(String path) {
        return resolve(directory, path);
    }

    static String resolve(String directory, String path) {
        return Files.simplifyPath(path.startsWith("/") ? path : directory + "/" + path);
    }

    static String directoryOf(String file) {
        return Files.simplifyPath(file + "/..");
    }

    /** Leaves out the variables, which may be secrets. */
    @Override
    public String toString() {
        return directory;
    }
}
