package dev.netmoor.actuators.watch;

/** What watches one scope: the shared thread, and whom to tell that someone else may have changed the scope. */
public record DriftListener(Watcher watcher, Runnable onDrift) {
    /** A callback that reports drift if the value is no longer the known one. */
    public Runnable whenDrifted(LastSeenState<?> value) {
        return () -> {
            if (value.hasDrifted()) {
                onDrift.run();
            }
        };
    }
}
