package dev.netmoor.actuators.watch;

/** A callback's registration. */
public interface Watch extends AutoCloseable {
    Watch NONE = () -> {};

    /** After this returns, the callback is not running on another thread and never starts again. It is idempotent. */
    @Override
    void close();
}
