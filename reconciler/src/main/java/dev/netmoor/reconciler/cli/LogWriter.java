package dev.netmoor.reconciler.cli;

import dev.netmoor.reconciler.daemon.LogEvent;
import java.io.UnsupportedEncodingException;
import java.util.logging.LogRecord;
import java.util.logging.StreamHandler;

/** Writes the log to standard error. An entry that announces further ones is written together with them. */
public final class LogWriter extends StreamHandler {
    /** This constructor is public because java.util.logging calls it. */
    public LogWriter() throws UnsupportedEncodingException {
        super(System.err, new Logging());
        setEncoding("UTF-8"); // A service often has no locale.
    }

    @Override
    public synchronized void publish(LogRecord entry) {
        super.publish(entry);
        if (!(entry instanceof LogEvent event && event.isFollowed())) {
            flush();
        }
    }

    @Override
    public synchronized void close() {
        flush();
    }
}
