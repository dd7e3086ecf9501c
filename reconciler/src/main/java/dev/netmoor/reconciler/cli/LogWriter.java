package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.reconciler.daemon.LogEvent;
import java.util.logging.Handler;
import java.util.logging.LogRecord;

/** Writes the log to standard error. An entry that announces further ones is written together with them. */
public final class LogWriter extends Handler {
    private static final int MOST_UNWRITTEN = 32 * 1024;

    private final StringBuilder unwritten = new StringBuilder();

    /** This constructor is public because java.util.logging calls it. */
    public LogWriter() {
        setFormatter(new Logging());
    }

    @Override
    public synchronized void publish(LogRecord entry) {
        unwritten.append(getFormatter().format(entry));
        if (unwritten.length() > MOST_UNWRITTEN || !(entry instanceof LogEvent event && event.isFollowed())) {
            flush();
        }
    }

    @Override
    public synchronized void flush() {
        // A service often has no locale, so the stream's own encoding would be ASCII.
        System.err.writeBytes(unwritten.toString().getBytes(UTF_8));
        unwritten.setLength(0);
    }

    @Override
    public void close() {
        flush();
    }
}
