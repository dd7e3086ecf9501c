package dev.netmoor.store;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Writes a file that only its owner can read. After a power cut, the file is either the old one or the new one. */
public final class PrivateFile {
    private PrivateFile() {}

    public static void replace(Path file, String text) throws IOException {
        Path directory = requireNonNull(file.toAbsolutePath().getParent());
        Path draft = Files.createTempFile(directory, "." + file.getFileName(), ".new");
        try {
            Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
        try (FileChannel entries = FileChannel.open(directory)) {
            entries.force(true);
        }
    }
}
