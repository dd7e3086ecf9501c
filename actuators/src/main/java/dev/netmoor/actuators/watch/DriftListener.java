package dev.netmoor.actuators.watch;

/** The shared watcher thread, and the callback that reports possible drift in one scope. */
public record DriftListener(Watcher watcher, Runnable onDrift) {
    /** Returns a callback that reports drift if the value differs from the one last seen. */
    public Runnable whenDrifted(LastSeenState<?> value) {
        return () -> {
            if (value.hasDrifted()) {
                onDrift.run();
            }
        };
    }
}
