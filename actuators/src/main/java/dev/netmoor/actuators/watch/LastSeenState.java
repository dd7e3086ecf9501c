package dev.netmoor.actuators.watch;

import dev.netmoor.actuators.error.ActuatorException;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * What we last read or wrote, for things whose notifications do not say who changed what. Thread-safe. Its lock is
 * taken by callbacks, so neither the reader nor a write may open or close a watch.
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

    /** Makes a change that will not count as drift, given what it does to the value. */
    public synchronized void write(Runnable change, UnaryOperator<T> effect) {
        change.run();
        known = known.map(effect);
    }

    /** Whether the value is no longer the known one. Says so once, and reads no more until the next {@link #read}. */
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
