package dev.netmoor.reconciler.cli;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Durations;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --since} option of the commands that read flows. */
final class SinceOption {
    @Option(
            names = "--since",
            paramLabel = "AGE|TIME",
            description = "Only the flows that were seen since then, such as 90m, 7d or 2026-01-31T12:00:00Z.")
    private @Nullable String text;

    /** An age is counted back from {@code now}. Throws {@link BadInputException} if the option is malformed. */
    Optional<Instant> time(Instant now) {
        if (text == null) {
            return Optional.empty();
        }
        Optional<Duration> age = Durations.tryParse(text);
        if (age.isPresent()) {
            return age.map(now::minus);
        }
        try {
            return Optional.of(OffsetDateTime.parse(text.strip()).toInstant());
        } catch (DateTimeException malformed) {
            throw new BadInputException(
                    "--since " + Text.quoted(text) + " is neither an age nor a time with its zone",
                    "write one like 90m, 12h, 7d or 2026-01-31T12:00:00Z");
        }
    }
}
