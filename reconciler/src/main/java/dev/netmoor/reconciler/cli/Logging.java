package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.daemon.LogEvent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Writes the log to standard error, one line per entry. Libraries log only warnings and errors. */
public final class Logging extends Formatter {

    enum Format {
        TEXT,
        JSON;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A pass can log a thousand lines within a few milliseconds, and the time is the slowest part of a line. */
    private record Timestamp(long millis, String text) {}

    private final Format format;
    private Timestamp latest = new Timestamp(Long.MIN_VALUE, "");

    Logging() {
        this(Format.TEXT);
    }

    Logging(Format format) {
        this.format = format;
    }

    /** java.util.logging instantiates this on first use, so commands that never log skip the cost. */
    public static final class Configuration {
        private static final String PROPERTIES = """
            handlers=dev.netmoor.reconciler.cli.LogWriter
            .level=WARNING
            dev.netmoor.level=INFO
            # Vert.x binds a moment before it can serve. A client that comes in between is closed, which is no news.
            io.netty.bootstrap.ServerBootstrap.level=SEVERE
            # netmoor reports the failures of these clients as problems.
            io.etcd.jetcd.level=SEVERE
            software.amazon.level=SEVERE
            """;

        public Configuration() throws IOException {
            LogManager.getLogManager().readConfiguration(new ByteArrayInputStream(PROPERTIES.getBytes(UTF_8)));
        }
    }

    static void start() {
        System.setProperty("java.util.logging.config.class", Configuration.class.getName());
    }

    static void start(Format format) {
        start();
        for (Handler console : Logger.getLogger("").getHandlers()) {
            console.setFormatter(new Logging(format));
        }
    }

    @Override
    public String format(LogRecord entry) {
        String time = timeOf(entry);
        String trace = entry.getThrown() == null ? "" : Throwables.getStackTraceAsString(entry.getThrown());
        if (format == Format.TEXT) {
            return time + " " + entry.getLevel() + " " + Text.printable(formatMessage(entry)) + "\n" + trace;
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put("time", time);
        fields.put(
                "level",
                entry.getLevel().equals(Level.SEVERE)
                        ? "error"
                        : entry.getLevel().getName().toLowerCase(Locale.ROOT));
        fields.put("message", Text.printable(formatMessage(entry)));
        if (entry instanceof LogEvent event) {
            fields.putAll(event.fields());
        }
        if (!trace.isEmpty()) {
            fields.put("trace", trace);
        }
        return Json.line(fields) + "\n";
    }

    private synchronized String timeOf(LogRecord entry) {
        long millis = entry.getMillis();
        if (latest.millis() != millis) {
            latest = new Timestamp(millis, Instant.ofEpochMilli(millis).toString());
        }
        return latest.text();
    }
}
