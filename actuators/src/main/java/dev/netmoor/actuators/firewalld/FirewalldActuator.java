package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.api.SavedOriginals;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.model.host.FirewalldFacts;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.networks.ZoneBinding;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Binds devices to zones. It has no thread and no connection unless firewalld's rules are loaded.
 *
 * <p>The daemon never waits for firewalld. It counts a change as applied once the {@link ZoneWorker} has it. If
 * firewalld refuses the change, that is reported as drift, and the next attempt fails with firewalld's reason. A single
 * pass has no next attempt, so it waits for each answer.
 */
public final class FirewalldActuator implements Actuator {
    private static final ErrorDetail STOPPED =
            new ErrorDetail("firewalld has stopped or is reloading", "wait for it; netmoor tries again");

    private final String busAddress;
    private final BooleanSupplier rulesAreLoaded;
    private final Originals owned;
    private final @Nullable DriftListener listener;
    private @Nullable ZoneWorker worker;
    private Watch progressCheck = Watch.NONE;

    /** @param listener null for a single pass */
    public FirewalldActuator(
            String busAddress, BooleanSupplier rulesAreLoaded, Originals originals, @Nullable DriftListener listener) {
        this.busAddress = busAddress;
        this.rulesAreLoaded = rulesAreLoaded;
        this.owned = new SavedOriginals(originals, "firewalld ");
        this.listener = listener;
    }

    /** Returns null on a host without firewalld's rules. */
    public @Nullable FirewalldFacts readFacts() {
        followRules();
        if (worker == null) {
            return null;
        }
        ZoneWorker.View view = viewOf(worker);
        Zones zones = view.zones();
        return new FirewalldFacts(zones == null ? null : zones.target(), view.obstacle());
    }

    private void followRules() {
        if (!rulesAreLoaded.getAsBoolean()) {
            close();
        } else if (worker == null && listener == null) {
            worker = ZoneWorker.start(busAddress, () -> {});
        } else if (worker == null && listener != null) {
            worker = ZoneWorker.start(busAddress, listener.onDrift());
            progressCheck = listener.watcher().everySecond(worker::checkProgress);
        }
    }

    private ZoneWorker.View viewOf(ZoneWorker running) {
        if (listener == null) {
            running.await();
        }
        return running.view();
    }

    @Override
    public Observed observe() {
        // The daemon follows the rules only with the facts. Bindings that the facts know nothing of would be removed.
        if (listener == null) {
            followRules();
        }
        if (worker == null) {
            return Observed.NOTHING;
        }
        worker.reread();
        ZoneWorker.View view = viewOf(worker);
        Zones zones = view.zones();
        if (listener != null) {
            forgetLostBindings(worker);
        } else if (view.obstacle() != null && !owned.all().isEmpty()) {
            throw exceptionOf(view.obstacle());
        }
        if (zones == null) {
            return Observed.NOTHING;
        }
        Set<String> names = owned.all().keySet();
        Map<Boolean, List<ZoneBinding>> byOwner = zones.runtime().stream()
                .sorted(Comparator.comparing(ZoneBinding::device))
                .collect(Collectors.partitioningBy(binding ->
                        names.contains(nameOf(binding)) && !zones.permanent().contains(binding)));
        return new Observed(byOwner.getOrDefault(true, List.of()), byOwner.getOrDefault(false, List.of()));
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        ZoneWorker running = worker;
        if (running == null) {
            throw exceptionOf(STOPPED);
        }
        List<Failure> failures = IndependentApply.apply(changes, change -> apply(change, running));
        forgetLostBindings(running);
        return failures;
    }

    private void apply(Change change, ZoneWorker running) {
        throwIfPresent(Optional.ofNullable(running.view().obstacle()));
        if (change.after() instanceof ZoneBinding binding) {
            owned.remember(nameOf(binding), "");
        }
        // The daemon's result is fixed before the worker has the change, so that it agrees with the worker's view.
        Optional<ErrorDetail> earlierRefusal = running.refusalOf(change);
        running.submit(change);
        if (listener == null) {
            throwIfPresent(Optional.ofNullable(viewOf(running).obstacle()).or(() -> running.refusalOf(change)));
        } else {
            throwIfPresent(earlierRefusal);
        }
    }

    /** A binding that is gone, or that the administrator has made permanent, is no longer netmoor's. */
    private void forgetLostBindings(ZoneWorker running) {
        if (running.hasChangesQueued()) {
            return;
        }
        Zones zones = running.view().zones();
        if (zones != null) {
            Set<String> held = zones.runtime().stream()
                    .filter(binding -> !zones.permanent().contains(binding))
                    .map(FirewalldActuator::nameOf)
                    .collect(Collectors.toSet());
            owned.all().keySet().stream().filter(name -> !held.contains(name)).forEach(owned::forget);
        }
    }

    private static String nameOf(ZoneBinding binding) {
        return binding.zone() + " " + binding.device();
    }

    private static void throwIfPresent(Optional<ErrorDetail> error) {
        if (error.isPresent()) {
            throw exceptionOf(error.get());
        }
    }

    private static ActuatorException exceptionOf(ErrorDetail error) {
        return new ActuatorException(error.cause(), error.cure());
    }

    @Override
    public void close() {
        progressCheck.close();
        progressCheck = Watch.NONE;
        if (worker != null) {
            worker.close();
            worker = null;
        }
    }
}
