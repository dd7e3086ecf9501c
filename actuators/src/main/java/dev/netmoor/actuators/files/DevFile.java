package dev.netmoor.actuators.files;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.resource.Resource;
import java.util.Optional;

/** A file in /dev/netmoor. It is replaced by a rename, so a file that the container planted is never written to. */
final class DevFile implements ManagedFile {
    private static final int PERMISSIONS = 0644;

    private final DevDirectory devDirectory;
    private final String name;
    private final String draft;
    private final Format format;

    DevFile(DevDirectory devDirectory, String name, Format format) {
        this.devDirectory = devDirectory;
        this.name = name;
        this.draft = "." + name + ".new";
        this.format = format;
    }

    @Override
    public Optional<Resource> read() {
        return devDirectory.find().flatMap(this::readIn);
    }

    private Optional<Resource> readIn(Inode directory) {
        try (directory;
                Inode inode = directory.child(name)) {
            Inode.Status status = inode.status();
            if (!status.isRegular()
                    || status.permissions() != PERMISSIONS
                    || directory.status().permissions() != DevDirectory.PERMISSIONS) {
                return Optional.of(format.altered());
            }
            try (OpenFile file = inode.openToRead()) {
                return Optional.of(file.read(LIMIT).map(format::decode).orElseGet(format::altered));
            }
        } catch (ErrnoException failure) {
            if (failure.is(Errno.ENOENT, Errno.EXDEV)) {
                return Optional.empty(); // A file that is mounted there is not ours.
            }
            if (failure.is(Errno.ELOOP, Errno.EAGAIN)) {
                return Optional.of(format.altered());
            }
            throw failure;
        }
    }

    @Override
    public void write(Resource resource) {
        byte[] content = format.encode(resource);
        if (content.length > LIMIT) {
            throw ManagedFile.tooLarge("/dev/netmoor/" + name);
        }
        devDirectory.write(directory -> {
            directory.remove(draft);
            try (OpenFile file = directory.create(draft)) {
                file.write(content, 0);
                file.setPermissions(PERMISSIONS);
                directory.removeIfEmptyDirectory(name);
                directory.rename(draft, name);
            } finally {
                directory.remove(draft);
            }
        });
    }

    @Override
    public void remove() {
        devDirectory.remove(draft, name);
    }

    @Override
    public Watch watch(Watcher watcher, Runnable callback) {
        return DevWatch.start(devDirectory, name, watcher, callback);
    }
}
