package dev.netmoor.reconciler.metrics;

import dev.netmoor.model.flows.Verdict;
import dev.netmoor.reconciler.flows.FlowCounts;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;

/** The metrics of flow recording. None has a label for a container or a peer, so their number is fixed. */
final class FlowMeters {
    private FlowCounts counts = FlowCounts.NONE;

    void bindTo(MeterRegistry registry) {
        for (Verdict verdict : Verdict.values()) {
            FunctionCounter.builder(
                            "netmoor.flows",
                            this,
                            meters -> meters.counts.byVerdict().getOrDefault(verdict, 0L))
                    .description("New connections and dropped packets that were recorded")
                    .tag("verdict", verdict.toString())
                    .register(registry);
        }
        FunctionCounter.builder("netmoor.flows.suppressed.packets", this, meters -> meters.counts.suppressed())
                .description("Packets that the kernel's rate limit did not log")
                .register(registry);
        FunctionCounter.builder("netmoor.flows.lost.packets", this, meters -> meters.counts.lost())
                .description("Logged packets that the daemon could not take in time")
                .register(registry);
        Gauge.builder("netmoor.flows.kept", () -> counts.kept())
                .description("Totals by client, server, port and verdict that are kept")
                .register(registry);
        Gauge.builder("netmoor.flows.recording", () -> counts.recording() ? 1 : 0)
                .description("1 while flows are recorded")
                .register(registry);
    }

    void show(FlowCounts current) {
        counts = current;
    }
}
