package dev.netmoor.policies.runtime;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Streams;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyFile;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The patterns by which the runtime recognises a container that has settings while the daemon is down. Each is a regular
 * expression for Perl and Java alike, matched at the start of "boot=ID", a line break and Docker's config.v2.json.
 */
public final class Selectors {
    /** One character of a JSON string, or one escape. */
    private static final String CHARACTER = "(?:[^\"\\\\]|\\\\.)";

    /** These characters are the same in JSON, and need no escape in a pattern but for the dot. */
    private static final CharMatcher PLAIN = CharMatcher.inRange('a', 'z')
            .or(CharMatcher.inRange('A', 'Z'))
            .or(CharMatcher.inRange('0', '9'))
            .or(CharMatcher.anyOf("-_.:/@="));

    private Selectors() {}

    /** The runtime finds netmoor's labels by itself, so they need no pattern. */
    public static List<String> of(Inventory inventory, String bootId) {
        Stream<String> ofRules = inventory.policy().containers().stream()
                .filter(rule -> !rule.settings().isEmpty())
                .map(rule -> rule.match().stream().map(Selectors::of).collect(Collectors.joining()));
        Stream<String> ofCommands = inventory.liveChanges().stream()
                .filter(change -> !change.withdrawn())
                .map(LiveChange::container)
                .distinct()
                .map(container -> field("Name", "/" + pattern(new Glob(container))));
        // The rules of a closed host hold without the daemon, but only until the next boot.
        Stream<String> ofHost =
                inventory.policy().host().closesAny() ? Stream.of("(?!boot=" + bootId + ")") : Stream.empty();
        return Streams.concat(ofRules, ofCommands, ofHost).distinct().toList();
    }

    private static String of(PolicyFile.Condition condition) {
        String value = pattern(condition.value());
        return switch (condition.field()) {
            case NAME -> field("Name", "/" + value);
            case SERVICE -> label(Container.SERVICE_LABEL, value);
            case PROJECT -> label(Container.PROJECT_LABEL, value);
            case LABEL -> label(requireNonNull(condition.label()), value);
            case IMAGE -> field("Image", value + "(?:[:@][^\"]*)?");
        };
    }

    private static String label(String key, String value) {
        return field(pattern(new Glob(key)), value);
    }

    private static String field(String key, String value) {
        return "(?=.*?[{,]\"" + key + "\":\"" + value + "\")";
    }

    /** Any other character may be escaped or take several bytes, so it counts as a star. That can only select more. */
    private static String pattern(Glob glob) {
        String question = "(?:[^\"\\\\\\x80-\\xff]|[\\x80-\\xff]+|\\\\(?:u.{4}|.))";
        return PLAIN.or(CharMatcher.is('?'))
                .negate()
                .collapseFrom(glob.pattern(), '*')
                .replace(".", "\\.")
                .replace("*", "\0")
                .replace("?", question)
                .replace("\0", CHARACTER + "*");
    }
}
