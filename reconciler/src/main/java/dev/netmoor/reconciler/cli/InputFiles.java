package dev.netmoor.reconciler.cli;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.SnapshotFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** Reads the files named on the command line. Each method throws {@link BadInputException} if it cannot. */
final class InputFiles {
    private InputFiles() {}

    /** Reads one byte past the limit at most, which is enough for a parser to refuse the file. */
    static Optional<byte[]> ifPresent(Path file, int limit) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file + " is a directory", "name the file itself");
        }
        try (InputStream stream = Files.newInputStream(file)) {
            return Optional.of(stream.readNBytes(limit + 1));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (AccessDeniedException denied) {
            throw new BadInputException(file + ": permission denied", "run netmoor as a user who may read it");
        } catch (IOException failure) {
            throw new BadInputException(file + " cannot be read (" + failure.getMessage() + ")", "check the path");
        }
    }

    static byte[] required(Path file, int limit) {
        return ifPresent(file, limit)
                .orElseThrow(() -> new BadInputException(file + ": there is no such file", "check the path"));
    }

    static Snapshot snapshot(Path file) {
        return SnapshotFormat.read(file.toString(), required(file, SnapshotFormat.LARGEST_FILE));
    }
}
