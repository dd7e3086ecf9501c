package dev.netmoor.reconciler.metrics;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.reconciler.api.DaemonView;
import dev.netmoor.reconciler.flows.FlowCounts;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Counts what the loop does. Metrics that derive from a report are computed at scrape time, off the loop's thread. */
public final class Metrics implements Loop.Listener {
    private static final Duration[] BUCKETS = LongStream.of(
                    5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final ReportGauges gauges = new ReportGauges(registry);
    private final DropMeters drops = new DropMeters(registry);
    private final FlowMeters flows = new FlowMeters();
    private final AtomicBoolean stuck = new AtomicBoolean();
    private final Timer converging = Timer.builder("netmoor.converge")
            .description("Time from receiving an event or detecting drift until the changes were applied")
            .serviceLevelObjectives(BUCKETS)
            .register(registry);
    private final Counter passes = Counter.builder("netmoor.passes")
            .description("Passes of the loop, with changes or without")
            .register(registry);
    private final Counter disconnects = Counter.builder("netmoor.docker.disconnects")
            .description("Times that the connection to Docker was lost")
            .register(registry);
    private final Table<Kind, Change.Action, Counter> changes = HashBasedTable.create();
    private final Map<Kind, Counter> repairs = new EnumMap<>(Kind.class);
    private boolean changed;
    private volatile @Nullable Report latest;

    public Metrics(DaemonView daemon) {
        Gauge.builder("netmoor.build.info", () -> 1)
                .description("Always 1, with the version as a label")
                .tag("version", daemon.version())
                .register(registry);
        Gauge.builder("netmoor.loop.stuck", () -> stuck.get() ? 1 : 0)
                .description("1 while the loop is stuck")
                .register(registry);
        new ProcessMetrics(Instant.parse(daemon.startedAt())).bindTo(registry);
        flows.bindTo(registry);
        // Every series starts at 0, because increase() would otherwise miss its first increment.
        for (Kind kind : Kind.values()) {
            repairs.put(
                    kind,
                    Counter.builder("netmoor.repairs")
                            .description("Changes that undid drift")
                            .tag("kind", kind.toString())
                            .register(registry));
            for (Change.Action action : Change.Action.values()) {
                changes.put(
                        kind,
                        action,
                        Counter.builder("netmoor.changes")
                                .description("Changes made, repairs included")
                                .tags("kind", kind.toString(), "action", action.toString())
                                .register(registry));
            }
        }
    }

    public void applied(AppliedChange applied) {
        Kind kind = applied.change().resource().kind();
        requireNonNull(changes.get(kind, applied.change().action())).increment();
        if (applied.repair()) {
            requireNonNull(repairs.get(kind)).increment();
        }
        changed = true;
    }

    @Override
    public void onPass(Report report, Duration took) {
        passes.increment();
        if (changed) {
            converging.record(took);
        }
        changed = false;
        Report previous = latest;
        if (previous != null && previous.dockerConnected() && !report.dockerConnected()) {
            disconnects.increment();
        }
        latest = report;
    }

    /** Returns all metrics in Prometheus's text format. */
    public synchronized String scrape(boolean loopIsStuck, UnaryOperator<Report> withDrops, FlowCounts flowCounts) {
        flows.show(flowCounts);
        stuck.set(loopIsStuck);
        Optional<Report> report = Optional.ofNullable(latest).map(withDrops);
        gauges.show(report);
        report.ifPresent(drops::show);
        return registry.scrape();
    }
}
