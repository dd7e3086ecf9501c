package dev.netmoor.store;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary directory that is deleted when it is closed. */
record TempDirectory(Path path) implements AutoCloseable {
    static TempDirectory create() throws IOException {
        return new TempDirectory(Files.createTempDirectory("netmoor"));
    }

    @Override
    public void close() throws IOException {
        MoreFiles.deleteRecursively(path);
    }
}
