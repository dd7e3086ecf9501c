package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;

/**
 * Edits a file in place, because a container that has it bind-mounted would not see a rename. The file itself must not
 * be a symlink.
 */
final class InPlaceFile {
    private static final int LEASE_ATTEMPTS = 20;
    private static final Duration LEASE_PAUSE = Duration.ofMillis(1);
    private static final int PERMISSIONS = 0644;

    private final String path;
    private final String name;
    private final boolean isTrusted;

    private InPlaceFile(String path, boolean isTrusted) {
        this.path = path;
        this.name = path.substring(path.lastIndexOf('/') + 1);
        this.isTrusted = isTrusted;
    }

    /** Refers to a file in Docker's own directory, which no container controls. */
    static InPlaceFile ofDocker(String path) {
        return new InPlaceFile(path, true);
    }

    /**
     * Refers to a path that the operator chose. It follows no symlink, because a container that mounts one of the
     * directories could plant one.
     */
    static InPlaceFile ofUntrustedPath(String path) {
        return new InPlaceFile(path, false);
    }

    /** Returns the content, or empty if the file does not exist. */
    Optional<byte[]> read() {
        if (isTrusted) {
            try (OpenFile file = Inode.openToRead(path)) {
                return Optional.of(content(file));
            } catch (ErrnoException unusual) {
                // The slower way below tells what is there instead.
            }
        }
        try (Inode inode = openInode();
                OpenFile file = inode.openToRead()) {
            return Optional.of(content(file));
        } catch (ErrnoException failure) {
            if (failure.is(Errno.ENOENT)) {
                return Optional.empty();
            }
            throw failure;
        }
    }

    void edit(UnaryOperator<byte[]> edit) {
        try (Inode inode = openInode();
                OpenFile file = inode.openToEdit()) {
            // Other writers take no lock, but a lease makes their open() wait. The lease is refused while any process
            // has the file open, and such a process must not be able to block the edit.
            for (int attempt = 1; !file.tryExcludeOthers() && attempt < LEASE_ATTEMPTS; attempt++) {
                LockSupport.parkNanos(LEASE_PAUSE.toNanos());
            }
            byte[] before = content(file);
            byte[] after = edit.apply(before);
            if (after.length > ManagedFile.LIMIT) {
                throw ManagedFile.tooLarge(path + " with netmoor's lines");
            }
            overwrite(file, before, after);
        }
    }

    /** Creates the file by a rename, which is safe because a missing file cannot be mounted anywhere. */
    void create(byte[] content) {
        String draft = "." + name + ".new";
        try (Inode directory = directory()) {
            directory.remove(draft);
            try (OpenFile file = directory.create(draft)) {
                file.write(content, 0);
                file.setPermissions(PERMISSIONS);
                directory.rename(draft, name);
            } finally {
                directory.remove(draft);
            }
        }
    }

    void delete() {
        try (Inode directory = directory()) {
            directory.remove(name);
        }
    }

    Watch watch(Watcher watcher, Runnable callback) {
        try (Inode inode = openInode()) {
            return watcher.whenChanged(inode.path(), entry -> callback.run());
        }
    }

    private static void overwrite(OpenFile file, byte[] before, byte[] after) {
        int from = Arrays.mismatch(before, after);
        if (from < 0) {
            return;
        }
        // Blank lines overwrite the old tail until it is truncated, so that the file is valid at every moment.
        byte[] padded = Arrays.copyOf(after, Math.max(before.length, after.length));
        Arrays.fill(padded, after.length, padded.length, (byte) '\n');
        try {
            file.write(padded, from);
        } catch (ErrnoException diskFull) {
            file.truncate(before.length);
            file.write(before, from);
            throw diskFull;
        }
        if (after.length < before.length) {
            file.truncate(after.length);
        }
    }

    private byte[] content(OpenFile file) {
        return file.read(ManagedFile.LIMIT).orElseThrow(() -> ManagedFile.tooLarge(path));
    }

    private Inode openInode() {
        try (Inode directory = directory()) {
            Inode file = directory.childOrMount(name);
            if (!file.status().isRegular()) {
                file.close();
                throw new ActuatorException(
                        path + " is not a regular file",
                        "remove it; Docker makes a directory when the source of a mount is missing");
            }
            return file;
        } catch (ErrnoException failure) {
            throw failure.is(Errno.ELOOP)
                    ? new ActuatorException(
                            path + " leads through a symlink, which netmoor does not follow",
                            "remove the symlink, or name the real file",
                            failure)
                    : failure;
        }
    }

    private Inode directory() {
        int slash = path.lastIndexOf('/');
        String directory = path.substring(0, slash + 1);
        return (isTrusted ? Inode.at(directory) : Inode.withoutSymlinks(directory))
                .named(path.substring(0, Math.max(slash, 0)));
    }
}
