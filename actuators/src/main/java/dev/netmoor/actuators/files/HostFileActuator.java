package dev.netmoor.actuators.files;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.api.SavedOriginals;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Originals;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Manages files on the host. They can be anywhere, so each path is stored before the file is first written. */
public final class HostFileActuator implements Actuator {
    private final Map<Kind, Originals> paths = new EnumMap<>(Kind.class);
    private final Originals pendingSignals;
    private final @Nullable DriftListener driftListener;
    private final Map<ResourceKey, WatchedFile> files = new HashMap<>();

    public HostFileActuator(Originals originals, @Nullable DriftListener driftListener) {
        this.driftListener = driftListener;
        this.pendingSignals = new SavedOriginals(originals, "signal ");
        Stream.of(Kind.HOST_HOSTS_BLOCK, Kind.FILE)
                .forEach(kind -> paths.put(kind, new SavedOriginals(originals, kind + " ")));
    }

    @Override
    public Observed observe() {
        List<ResourceKey> stored = paths.entrySet().stream()
                .flatMap(kind ->
                        kind.getValue().all().keySet().stream().map(path -> new ResourceKey(kind.getKey(), path)))
                .toList();
        List.copyOf(files.keySet()).stream()
                .filter(resourceKey -> !stored.contains(resourceKey))
                .forEach(this::release);
        return new Observed(
                stored.stream()
                        .flatMap(resourceKey -> fileFor(resourceKey).observe().ours().stream())
                        .toList(),
                List.of());
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            ResourceKey resourceKey = ResourceKey.of(change.resource());
            fileFor(resourceKey).apply(change.after());
            if (change.after() == null) {
                release(resourceKey);
            } else {
                fileFor(resourceKey).observe(); // Observing starts the watch, in case the file did not exist before.
            }
        });
    }

    private WatchedFile fileFor(ResourceKey resourceKey) {
        String path = resourceKey.key().toString();
        Originals savedPaths = requireNonNull(paths.get(resourceKey.kind()));
        return files.computeIfAbsent(
                resourceKey,
                first -> new WatchedFile(
                        resourceKey.kind() == Kind.FILE
                                ? new TemplateTarget(path, savedPaths, pendingSignals)
                                : new HostHostsFile(path, savedPaths),
                        driftListener));
    }

    private void release(ResourceKey resourceKey) {
        Optional.ofNullable(files.remove(resourceKey)).ifPresent(WatchedFile::close);
    }

    @Override
    public void close() {
        files.values().forEach(WatchedFile::close);
    }
}
