package dev.netmoor.actuators.watch;

import dev.netmoor.actuators.error.ActuatorException;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The value that netmoor last read or wrote, for objects whose notifications do not say who changed what. It is
 * thread-safe. Callbacks take its lock, so neither the reader nor a write may open or close a watch.
 */
public final class LastSeenState<T> {
    private final Supplier<T> reader;
    private Optional<T> known = Optional.empty();
    private boolean armed;

    public LastSeenState(Supplier<T> reader) {
        this.reader = reader;
    }

    public synchronized T read() {
        armed = true;
        known = Optional.empty();
        T value = reader.get();
        known = Optional.of(value);
        return value;
    }

    /** Runs a change and applies its effect to the known value, so that the change does not count as drift. */
    public synchronized void write(Runnable change, UnaryOperator<T> effect) {
        change.run();
        known = known.map(effect);
    }

    /** Returns whether the value has changed. After it returns true, it returns false until the next {@link #read}. */
    public synchronized boolean hasDrifted() {
        if (!armed || current().equals(known)) {
            return false;
        }
        armed = false;
        return true;
    }

    private Optional<T> current() {
        try {
            return Optional.of(reader.get());
        } catch (ActuatorException unreadable) {
            return Optional.empty();
        }
    }
}
