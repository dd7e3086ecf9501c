package dev.netmoor.actuators.files;

import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.HostsBlock;
import java.util.Optional;

/** Manages netmoor's block in a hosts file. */
record HostsFile(InPlaceFile file) implements ManagedFile {
    @Override
    public Optional<Resource> read() {
        return file.read().flatMap(content -> new HostsText(content).block());
    }

    @Override
    public void write(Resource block) {
        file.edit(content -> new HostsText(content).with(((HostsBlock) block).entries()));
    }

    @Override
    public void remove() {
        if (read().isPresent()) {
            file.edit(content -> new HostsText(content).withoutBlock());
        }
    }

    @Override
    public Watch watch(Watcher watcher, Runnable callback) {
        return file.watch(watcher, callback);
    }
}
