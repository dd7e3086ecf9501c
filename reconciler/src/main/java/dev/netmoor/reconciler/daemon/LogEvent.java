package dev.netmoor.reconciler.daemon;

import java.util.Map;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.LogRecord;

/** A log entry with structured fields for the JSON log. */
public final class LogEvent extends LogRecord {
    private final transient Supplier<Map<String, ?>> fields;
    private final boolean isFollowed;

    LogEvent(Level level, String message, Supplier<Map<String, ?>> fields, boolean isFollowed) {
        super(level, message);
        this.isFollowed = isFollowed;
        this.fields = fields;
    }

    /** The first field is "event", which names what happened. */
    public Map<String, ?> fields() {
        return fields.get();
    }

    /** Returns whether another entry follows at once. */
    public boolean isFollowed() {
        return isFollowed;
    }
}
