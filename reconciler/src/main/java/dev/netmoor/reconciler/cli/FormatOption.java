package dev.netmoor.reconciler.cli;

import java.util.Locale;
import picocli.CommandLine.Option;

/** The {@code --format} option of commands that print text or JSON. */
final class FormatOption {
    private enum Format {
        TEXT,
        JSON;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Option(names = "--format", paramLabel = "text|json", description = "Default: text")
    private Format format = Format.TEXT;

    boolean isJson() {
        return format == Format.JSON;
    }
}
