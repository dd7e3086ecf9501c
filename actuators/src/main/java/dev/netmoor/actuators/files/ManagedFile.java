package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.Optional;

/** A file that holds at most one of netmoor's resources. */
interface ManagedFile {
    /** netmoor reads and writes no file larger than this. */
    int LIMIT = 4 * 1024 * 1024;

    Optional<Resource> read();

    /** Reads our resource, and any foreign content that affects it. */
    default Observed observe() {
        return new Observed(read().stream().toList(), List.of());
    }

    void write(Resource resource);

    void remove();

    /** Calls back whenever the file may have changed, also after netmoor's own writes. */
    Watch watch(Watcher watcher, Runnable callback);

    static ActuatorException tooLarge(String file) {
        return new ActuatorException(file + " is over the limit of 4 MiB", "make the file smaller");
    }
}
