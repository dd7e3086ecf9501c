package dev.netmoor.actuators.files;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Subsystem;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Manages a group of files in one container. */
public final class FileActuator implements Actuator {
    private final Map<Kind, WatchedFile> files = new EnumMap<>(Kind.class);
    private final @Nullable DriftListener driftListener;

    private FileActuator(@Nullable DriftListener driftListener) {
        this.driftListener = driftListener;
    }

    /** Creates the actuators for a container's files. They work until the process handle is closed. */
    public static Map<Subsystem, Actuator> of(
            Sandbox sandbox, PinnedProcess process, @Nullable DriftListener driftListener) {
        FileActuator contents = new FileActuator(driftListener);
        FileActuator readiness = new FileActuator(driftListener);
        if (sandbox.hostsFile() != null) {
            contents.manage(Kind.HOSTS, new HostsFile(InPlaceFile.ofDocker(sandbox.hostsFile())));
        }
        if (sandbox.resolverFile() != null) {
            contents.manage(Kind.RESOLV_CONF, new ResolverFile(sandbox.resolverFile()));
        }
        if (sandbox.ownDev()) {
            DevDirectory directory = new DevDirectory(process);
            contents.manage(Kind.ENV, new DevFile(directory, "env", new EnvFormat()));
            readiness.manage(Kind.READINESS, new DevFile(directory, "status", new StatusFormat()));
        }
        return Map.of(Subsystem.FILES, contents, Subsystem.READINESS, readiness);
    }

    private void manage(Kind kind, ManagedFile file) {
        files.put(kind, new WatchedFile(file, driftListener));
    }

    @Override
    public Observed observe() {
        List<Observed> parts = files.values().stream()
                .map(WatchedFile::observeInFixedDirectory)
                .toList();
        return new Observed(
                parts.stream().flatMap(part -> part.ours().stream()).toList(),
                parts.stream().flatMap(part -> part.foreign().stream()).toList());
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(
                changes,
                change -> Optional.ofNullable(files.get(change.resource().kind()))
                        .orElseThrow(() -> new ActuatorException(
                                "the file or its directory is mounted from outside the container",
                                "remove that mount, or the setting"))
                        .apply(change.after()));
    }

    @Override
    public void close() {
        files.values().forEach(WatchedFile::close);
    }
}
