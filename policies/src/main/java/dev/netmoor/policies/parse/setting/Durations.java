package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a length of time, such as 90s, 30m, 24h or 7d. */
public final class Durations {
    private static final Pattern FORM = Pattern.compile("([0-9]{1,6}) ?([smhd])");

    private Durations() {}

    public static Duration parse(String text) {
        return tryParse(text)
                .orElseThrow(() -> new BadInputException(
                        Text.quoted(text) + " is not a duration", "write one like 90s, 30m, 24h or 7d"));
    }

    public static Optional<Duration> tryParse(String text) {
        Matcher form = FORM.matcher(Tokens.folded(text));
        return form.matches()
                ? Optional.of(Duration.parse((form.group(2).equals("d") ? "P" : "PT") + form.group(1) + form.group(2)))
                : Optional.empty();
    }
}
