package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import java.util.Optional;
import java.util.function.Supplier;

/** Watches one file in /dev/netmoor, also when that directory is deleted and created again. */
final class DevWatch implements Watch {
    private final DevDirectory devDirectory;
    private final String name;
    private final Watcher watcher;
    private final Runnable callback;
    private Watch listing = Watch.NONE;
    private Watch firstDirectory = Watch.NONE;
    /** Only the watcher's thread sets this field, until the watch on /dev is closed. */
    private Watch laterDirectory = Watch.NONE;

    private DevWatch(DevDirectory devDirectory, String name, Watcher watcher, Runnable callback) {
        this.devDirectory = devDirectory;
        this.name = name;
        this.watcher = watcher;
        this.callback = callback;
    }

    static Watch start(DevDirectory devDirectory, String name, Watcher watcher, Runnable callback) {
        DevWatch watch = new DevWatch(devDirectory, name, watcher, callback);
        devDirectory.dev().ifPresent(dev -> {
            try (dev) {
                // Only the directory listing is watched, because otherwise every write to /dev/null would wake the
                // watcher.
                watch.listing = watcher.whenListingChanged(
                        dev.path(), Watcher.forEntry(DevDirectory.NAME, watch::directoryChanged));
                watch.firstDirectory = watch.watchDirectory(() -> DevDirectory.findIn(dev));
            }
        });
        return watch;
    }

    private void directoryChanged() {
        laterDirectory.close();
        laterDirectory = watchDirectory(devDirectory::find);
        callback.run();
    }

    private Watch watchDirectory(Supplier<Optional<Inode>> directory) {
        try {
            return directory.get().map(this::watch).orElse(Watch.NONE);
        } catch (ActuatorException cannotWatch) {
            return watcher.everySecond(callback);
        }
    }

    private Watch watch(Inode directory) {
        try (directory) {
            return watcher.whenChanged(directory.path(), Watcher.forEntry(name, callback));
        }
    }

    @Override
    public void close() {
        listing.close();
        firstDirectory.close();
        laterDirectory.close();
    }
}
