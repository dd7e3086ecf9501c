package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.dns.HostHostsBlock;
import dev.netmoor.model.resource.links.HostsBlock;
import java.util.List;
import java.util.Optional;

/** Manages netmoor's block in a hosts file on the host. */
record HostHostsFile(String path, Originals savedPaths) implements ManagedFile {
    private static final HostsBlock MISSING = new HostsBlock(List.of(), false);

    /** An unreadable file counts as altered. The write then reports the error, and other files are not affected. */
    @Override
    public Optional<Resource> read() {
        try {
            return Optional.of(
                    new HostHostsBlock(path, (HostsBlock) hosts().read().orElse(MISSING)));
        } catch (ActuatorException unreadable) {
            return Optional.of(new HostHostsBlock(path, MISSING));
        }
    }

    @Override
    public void write(Resource names) {
        boolean absent = hosts().file().read().isEmpty();
        savedPaths.remember(path, "");
        if (absent) {
            hosts().file().create(new byte[0]);
        }
        hosts().write(((HostHostsBlock) names).block());
    }

    @Override
    public void remove() {
        hosts().remove();
        savedPaths.forget(path);
    }

    @Override
    public Watch watch(Watcher watcher, Runnable callback) {
        return hosts().watch(watcher, callback);
    }

    private HostsFile hosts() {
        return new HostsFile(InPlaceFile.ofUntrustedPath(path));
    }
}
