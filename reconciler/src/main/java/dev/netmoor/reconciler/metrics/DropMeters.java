package dev.netmoor.reconciler.metrics;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.reconciler.loop.Report;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.Map;

/** Keeps a counter for each container and direction that has a firewall, and removes it with the firewall. */
final class DropMeters {
    private final MeterRegistry registry;
    private final Map<Tags, Meter> meters = new HashMap<>();
    private final Map<Tags, Long> packets = new HashMap<>();

    DropMeters(MeterRegistry registry) {
        this.registry = registry;
    }

    void show(Report report) {
        packets.clear();
        for (Container container : report.managed()) {
            report.dropsOf(container)
                    .forEach((direction, count) -> packets.put(
                            Tags.of("container", container.name(), "direction", direction.toString()), count));
        }
        for (Tags gone : Sets.difference(meters.keySet(), packets.keySet()).immutableCopy()) {
            registry.remove(requireNonNull(meters.remove(gone)));
        }
        packets.keySet().forEach(tags -> meters.computeIfAbsent(tags, this::register));
    }

    private Meter register(Tags tags) {
        return FunctionCounter.builder("netmoor.dropped.packets", packets, counts -> counts.getOrDefault(tags, 0L))
                .description("Packets that a container's allow or egress has dropped")
                .tags(tags)
                .register(registry);
    }
}
