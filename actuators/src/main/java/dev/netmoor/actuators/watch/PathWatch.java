package dev.netmoor.actuators.watch;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;

/**
 * Watches files, and every directory entry and symlink on the way to them. After a callback, a path may lead to another
 * file, so the caller must start a new watch. The kernel does not report a new mount on the way.
 */
public final class PathWatch implements Watch {
    /** The kernel has the same limit. */
    private static final int MOST_SYMLINKS = 40;

    private final Watcher watcher;
    private final Runnable callback;
    private final Queue<Watch> watches = new ConcurrentLinkedQueue<>();
    private int symlinks;

    private PathWatch(Watcher watcher, Runnable callback) {
        this.watcher = watcher;
        this.callback = callback;
    }

    /**
     * The files need not exist. This follows symlinks, so it must not be used inside a container.
     *
     * @throws ActuatorException if a change could go unreported, such as on a network file system
     */
    public static Watch start(Watcher watcher, List<Path> files, Runnable callback) {
        PathWatch watch = new PathWatch(watcher, callback);
        try {
            files.forEach(watch::add);
            return watch;
        } catch (RuntimeException failure) {
            watch.close();
            throw failure;
        }
    }

    private void add(Path file) {
        symlinks = 0;
        try {
            watch(follow(file.toAbsolutePath()), handle -> watcher.whenWritten(handle, callback));
        } catch (ErrnoException failure) {
            // The watch on its directory reports when the missing entry appears.
            if (!failure.is(Errno.ENOENT)) {
                throw failure;
            }
        }
    }

    /** Returns the path without symlinks. Each entry is watched before it is looked up, so no change is missed. */
    private Path follow(Path absolute) {
        Path reached = Path.of("/");
        for (Path name : absolute) {
            watch(reached, handle -> watcher.whenListingChanged(handle, Watcher.forEntry(name.toString(), callback)));
            Path next = reached.resolve(name).normalize();
            reached = Files.isSymbolicLink(next) ? follow(reached.resolve(targetOf(next))) : next;
        }
        return reached;
    }

    private Path targetOf(Path symlink) {
        if (++symlinks > MOST_SYMLINKS) {
            throw new ErrnoException("follow " + symlink, Errno.ELOOP);
        }
        try {
            return Files.readSymbolicLink(symlink);
        } catch (IOException replaced) {
            throw new ActuatorException("the symlink " + symlink + " has just been replaced", "try again", replaced);
        }
    }

    /** The watcher gets an open handle, so that a file server that hangs cannot block it. */
    private void watch(Path path, Function<Path, Watch> start) {
        try (Inode inode = Inode.at(path.toString())) {
            if (!inode.isOnLocalFileSystem()) {
                throw new ActuatorException(
                        "the file system of " + path + " may not report changes", "use a local file system");
            }
            watches.add(start.apply(inode.path()));
        }
    }

    @Override
    public void close() {
        watches.forEach(Watch::close);
    }
}
