package dev.netmoor.reconciler.cli;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --since} option of the commands that read flows. */
final class SinceOption {
    private static final Pattern AGE = Pattern.compile("([0-9]{1,6}) ?([smhd])");
    private static final Map<String, Duration> UNITS = Map.of(
            "s", Duration.ofSeconds(1), "m", Duration.ofMinutes(1), "h", Duration.ofHours(1), "d", Duration.ofDays(1));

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
        Matcher age = AGE.matcher(text.strip());
        if (age.matches()) {
            return Optional.of(now.minus(
                    Objects.requireNonNull(UNITS.get(age.group(2))).multipliedBy(Long.parseLong(age.group(1)))));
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
