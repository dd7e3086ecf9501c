package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.Optional;

/** A file that holds at most one resource of ours. */
interface ManagedFile {
    /** No file is read or written past this size. */
    int LIMIT = 4 * 1024 * 1024;

    Optional<Resource> read();

    /** With what others have put there, if that bears on ours. */
    default Observed observe() {
        return new Observed(read().stream().toList(), List.of());
    }

    void write(Resource resource);

    void remove();

    /** Calls back whenever the file may have changed, whoever did it. */
    Watch watch(Watcher watcher, Runnable callback);

    static ActuatorException tooLarge(String file) {
        return new ActuatorException(file + " is over the limit of 4 MiB", "make it smaller");
    }
}
