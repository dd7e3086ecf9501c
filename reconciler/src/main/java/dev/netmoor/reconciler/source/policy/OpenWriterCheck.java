package dev.netmoor.reconciler.source.policy;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.StreamSupport;

/** Checks in /proc whether a file is still being written. The first half of a policy is often a valid policy. */
final class OpenWriterCheck {
    private static final Pattern WRITABLE = Pattern.compile("^flags:\\s+[0-7]*[12]$", Pattern.MULTILINE);

    private OpenWriterCheck() {}

    static boolean isOpenForWriting(Path file) {
        try (DirectoryStream<Path> processes = Files.newDirectoryStream(Path.of("/proc"), "[0-9]*")) {
            Path real = file.toRealPath();
            return StreamSupport.stream(processes.spliterator(), false).anyMatch(process -> writes(process, real));
        } catch (IOException | DirectoryIteratorException unknown) {
            return false;
        }
    }

    private static boolean writes(Path process, Path file) {
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(process.resolve("fd"))) {
            return StreamSupport.stream(descriptors.spliterator(), false)
                    .anyMatch(descriptor -> isWriter(process, descriptor, file));
        } catch (IOException | DirectoryIteratorException ended) {
            return false;
        }
    }

    private static boolean isWriter(Path process, Path descriptor, Path file) {
        try {
            return Files.readSymbolicLink(descriptor).equals(file)
                    && Files.isSameFile(descriptor, file)
                    && WRITABLE.matcher(
                                    Files.readString(process.resolve("fdinfo").resolve(descriptor.getFileName())))
                            .find();
        } catch (IOException closed) {
            return false;
        }
    }
}
