package dev.netmoor.actuators.files;

import com.google.common.base.Suppliers;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.model.resource.Marks;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Finds /dev/netmoor in a container. It looks the directory up each time, follows no symlink, and uses only the
 * container's own /dev.
 */
final class DevDirectory {
    static final String NAME = Marks.NAME;
    static final int PERMISSIONS = 0755;

    private final PinnedProcess process;
    private final Supplier<Set<Long>> hostDevNumbers = Suppliers.memoize(DevDirectory::findHostDevNumbers);

    DevDirectory(PinnedProcess process) {
        this.process = process;
    }

    /** Returns the container's /dev, or empty unless that is the container's own tmpfs. */
    Optional<Inode> dev() {
        try (Inode root = process.root()) {
            Inode dev = root.childOrMount("dev");
            Inode.Status status = dev.status();
            if (status.isDirectory()
                    && dev.isOnTmpfs()
                    && status.device() != root.status().device()
                    && !hostDevNumbers.get().contains(status.device())) {
                return Optional.of(dev);
            }
            dev.close();
            return Optional.empty();
        } catch (ErrnoException failure) {
            if (failure.is(Errno.ELOOP, Errno.ENOENT)) {
                return Optional.empty();
            }
            throw failure;
        }
    }

    /** Returns the device numbers of the host's /dev. The second path applies when netmoor runs in a container. */
    private static Set<Long> findHostDevNumbers() {
        Set<Long> devices = new HashSet<>();
        for (String path : List.of("/dev", "/proc/1/root/dev")) {
            try (Inode hosts = Inode.at(path)) {
                devices.add(hosts.status().device());
            } catch (ErrnoException failure) {
                if (!failure.is(Errno.EACCES, Errno.EPERM, Errno.ENOENT)) {
                    throw failure;
                }
            }
        }
        return devices;
    }

    /** Returns /dev/netmoor, or empty if it is missing or is not a plain directory. */
    Optional<Inode> find() {
        return dev().flatMap(dev -> {
            try (dev) {
                return findIn(dev);
            }
        });
    }

    static Optional<Inode> findIn(Inode dev) {
        try {
            Inode directory = dev.child(NAME);
            if (directory.status().isDirectory()) {
                return Optional.of(directory);
            }
            directory.close();
            return Optional.empty();
        } catch (ErrnoException failure) {
            if (failure.is(Errno.ENOENT, Errno.ELOOP, Errno.EXDEV)) {
                return Optional.empty();
            }
            throw failure;
        }
    }

    /** Runs the work in /dev/netmoor, and creates that directory if needed. */
    void write(Consumer<Inode> work) {
        try (Inode dev = dev().orElseThrow(() -> new ActuatorException(
                "the container's /dev is not a tmpfs of its own", "mount nothing over /dev, or remove the setting"))) {
            asOwnerOf(dev, () -> {
                try (Inode directory = findIn(dev).orElseGet(() -> create(dev));
                        OpenFile open = directory.openToRead()) {
                    if (directory.status().permissions() != PERMISSIONS) {
                        open.setPermissions(PERMISSIONS);
                    }
                    work.accept(directory);
                }
            });
        }
    }

    /** Removes the entries, and then /dev/netmoor if it is empty. */
    void remove(String... entries) {
        dev().ifPresent(dev -> {
            try (dev) {
                findIn(dev).ifPresent(directory -> {
                    try (directory) {
                        Stream.of(entries).forEach(directory::remove);
                    }
                    dev.removeIfEmptyDirectory(NAME);
                });
            }
        });
    }

    private static Inode create(Inode dev) {
        dev.remove(NAME);
        dev.makeDirectory(NAME, PERMISSIONS);
        return findIn(dev)
                .orElseThrow(() -> new ActuatorException(
                        "/dev/netmoor was replaced as soon as it was made",
                        "stop the process in the container that replaces it"));
    }

    /** Under userns-remap the host's root user has no ID in the container's tmpfs, and cannot create files there. */
    private static void asOwnerOf(Inode dev, Runnable work) {
        Inode.Status owner = dev.status();
        if (owner.uid() == 0 && owner.gid() == 0) {
            work.run();
            return;
        }
        Namespaces.onOwnThread(() -> {
            // These two calls never report failure. If they had no effect, the write fails instead.
            Syscalls.attempt(libc -> libc.setfsgid(owner.gid()));
            Syscalls.attempt(libc -> libc.setfsuid(owner.uid()));
            work.run();
            return owner;
        });
    }
}
