package dev.netmoor.reconciler.flows;

import dev.netmoor.actuators.flows.FlowLog;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.reconciler.dns.LookedUpNames;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.store.flows.FlowStore;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Starts and stops recording as {@code host.flows} says. While that is off, it has no thread, socket or database. */
public final class FlowRecorder implements ExternalSyncer, AutoCloseable {
    private final FlowStore store;
    private final LookedUpNames lookedUpNames;

    private volatile Runnable onProblemsChanged = () -> {};
    private volatile @Nullable Recording current;
    private @Nullable Recording stopped;
    private @Nullable DockerState lastReported;
    private boolean closed;

    public FlowRecorder(FlowStore store, LookedUpNames lookedUpNames) {
        this.store = store;
        this.lookedUpNames = lookedUpNames;
    }

    /** The listener must make the loop call {@link #sync} again. */
    public void whenProblemsChange(Runnable listener) {
        onProblemsChanged = listener;
    }

    public synchronized void onUpdate(DockerUpdate update) {
        DockerState docker = update.dockerState();
        if (docker != null) {
            lastReported = docker;
            recording().ifPresent(recording -> recording.onDocker(docker));
        }
    }

    @Override
    public synchronized List<Problem> sync(Inventory inventory, Desired desired) {
        if (closed || !inventory.policy().host().recordsFlows()) {
            stop();
            return List.of();
        }
        Recording recording = current;
        if (recording == null) {
            recording = new Recording(store, lookedUpNames, () -> onProblemsChanged.run());
            recording.onDocker(Objects.requireNonNullElse(lastReported, inventory.docker()));
            recording.startAfter(stopped);
            stopped = null;
            current = recording;
        }
        recording.onEvaluation(inventory, desired);
        return recording.problems();
    }

    /** Returns the totals, which lack the packets of the last second. */
    public FlowHistory history() {
        return recording().map(Recording::history).orElse(FlowHistory.NONE);
    }

    /** Emits the totals with every packet that was sent before the call. The caller must have caught up with Docker. */
    public Mono<FlowHistory> currentHistory() {
        return Mono.justOrEmpty(recording())
                .delayElement(FlowLog.BATCH_DELAY.plusMillis(50), Schedulers.boundedElastic())
                .doOnNext(Recording::catchUp)
                .map(Recording::history)
                .defaultIfEmpty(FlowHistory.NONE);
    }

    public FlowCounts counts() {
        return recording().map(Recording::counts).orElse(FlowCounts.NONE);
    }

    private Optional<Recording> recording() {
        return Optional.ofNullable(current);
    }

    private void stop() {
        Recording recording = current;
        if (recording != null) {
            recording.stop();
            stopped = recording;
            current = null;
        }
    }

    /** Waits briefly for the totals to be saved. */
    @Override
    public void close() {
        Recording last;
        synchronized (this) {
            closed = true;
            stop();
            last = stopped;
        }
        if (last != null) {
            last.awaitEnd();
        }
    }
}
