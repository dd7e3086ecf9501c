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
    private final Originals owedSignals;
    private final @Nullable DriftListener lookout;
    private final Map<ResourceKey, WatchedFile> files = new HashMap<>();

    public HostFileActuator(Originals originals, @Nullable DriftListener lookout) {
        this.lookout = lookout;
        this.owedSignals = new SavedOriginals(originals, "signal ");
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
                .filter(slot -> !stored.contains(slot))
                .forEach(this::release);
        return new Observed(
                stored.stream()
                        .flatMap(slot -> kept(slot).observe().ours().stream())
                        .toList(),
                List.of());
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            ResourceKey slot = ResourceKey.of(change.resource());
            kept(slot).apply(change.after());
            if (change.after() == null) {
                release(slot);
            } else {
                kept(slot).observe(); // Observing starts the watch, in case the file did not exist before.
            }
        });
    }

    private WatchedFile kept(ResourceKey slot) {
        String path = slot.key().toString();
        Originals known = requireNonNull(paths.get(slot.kind()));
        return files.computeIfAbsent(
                slot,
                first -> new WatchedFile(
                        slot.kind() == Kind.FILE
                                ? new TemplateTarget(path, known, owedSignals)
                                : new HostHostsFile(path, known),
                        lookout));
    }

    private void release(ResourceKey slot) {
        Optional.ofNullable(files.remove(slot)).ifPresent(WatchedFile::close);
    }

    @Override
    public void close() {
        files.values().forEach(WatchedFile::close);
    }
}
