package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.Originals;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A view of the {@link Originals} with one prefix. It reports a store failure as an {@link ActuatorException}. */
public record SavedOriginals(Originals store, String prefix) implements Originals {
    @Override
    public Map<String, String> all() {
        Map<String, String> own = new TreeMap<>();
        attempt(() ->
                store.startingWith(prefix).forEach((name, value) -> own.put(name.substring(prefix.length()), value)));
        return own;
    }

    @Override
    public Optional<String> valueOf(String name) {
        return store.valueOf(prefix + name);
    }

    @Override
    public void remember(String name, String value) {
        attempt(() -> store.remember(prefix + name, value));
    }

    @Override
    public void forget(String name) {
        attempt(() -> store.forget(prefix + name));
    }

    @Override
    public Originals untilReboot() {
        return new SavedOriginals(store.untilReboot(), prefix);
    }

    private static void attempt(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException failure) {
            throw new ActuatorException(
                    "cannot access the saved original values: " + failure.getMessage(),
                    "check that the state directory is writable and has space",
                    failure);
        }
    }
}
