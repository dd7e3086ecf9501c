package dev.netmoor.policies.parse.policyfile;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the {@code match} of a rule in the policy file. */
final class MatchReader {
    static final Section MATCH = new Section(
            "match",
            Stream.of(PolicyFile.Field.values()).map(MatchReader::keyOf).toList());

    private static final String ANY_VALUE = "*";

    private static final CharMatcher IN_NAMES = CharMatcher.inRange('a', 'z')
            .or(CharMatcher.inRange('A', 'Z'))
            .or(CharMatcher.inRange('0', '9'))
            .or(CharMatcher.anyOf("_.-*?"));
    private static final CharMatcher IN_IMAGES = IN_NAMES.or(CharMatcher.anyOf("/:@"));

    private final ParseErrors errors;
    private final List<PolicyFile.Condition> conditions = new ArrayList<>();

    private MatchReader(ParseErrors errors) {
        this.errors = errors;
    }

    static List<PolicyFile.Condition> read(Yaml match, ParseErrors errors) {
        if (isEmpty(match)) {
            errors.add(
                    match.place(),
                    "this rule does not say which containers it is for",
                    "add one like match: {name: web}, or match: {name: \"*\"} for all");
            return List.of();
        }
        MatchReader reader = new MatchReader(errors);
        Map<String, Yaml.Entry> entries = MATCH.read(match, errors).entries();
        for (PolicyFile.Field field : PolicyFile.Field.values()) {
            Yaml.Entry entry = entries.get(keyOf(field));
            if (entry != null) {
                reader.field(field, entry.value());
            }
        }
        return reader.conditions;
    }

    private void field(PolicyFile.Field field, Yaml value) {
        if (isEmpty(value)) {
            errors.add(value.place(), keyOf(field) + " is empty", "give it a value, or remove it");
        } else if (field != PolicyFile.Field.LABEL) {
            errors.text(value, keyOf(field)).map(Tokens::tidied).ifPresent(text -> {
                // Docker prints names with a slash before them.
                String pattern = field == PolicyFile.Field.NAME ? text.replaceFirst("^/", "") : text;
                // A rule that can never match would silently leave its containers without a firewall.
                if (!(field == PolicyFile.Field.IMAGE ? IN_IMAGES : IN_NAMES).matchesAllOf(pattern)) {
                    errors.add(
                            value.place(),
                            "no " + keyOf(field) + " can match " + Text.quoted(pattern),
                            "write one, in ASCII, with * and ? as the only wildcards; for another, add a rule");
                }
                conditions.add(new PolicyFile.Condition(field, null, new Glob(pattern)));
            });
        } else if (value instanceof Yaml.Mapping labels) {
            labels.entries()
                    .forEach((key, entry) -> label(
                            entry.place(),
                            key,
                            errors.text(entry.value(), "a label's value").orElse(ANY_VALUE)));
        } else {
            (value instanceof Yaml.Sequence several ? several.items() : List.of(value)).forEach(this::labelItem);
        }
    }

    private void labelItem(Yaml item) {
        Optional<String> text = item instanceof Yaml.Nothing ? Optional.of("") : errors.text(item, "a label");
        text.map(Splitter.on('=').limit(2)::splitToList)
                .ifPresent(pair -> label(item.place(), pair.get(0), pair.size() == 2 ? pair.get(1) : ANY_VALUE));
    }

    private void label(SourceLine place, String writtenKey, String value) {
        String key = Tokens.tidied(writtenKey);
        if (key.isEmpty() || CharMatcher.anyOf("*?=").matchesAnyOf(key)) {
            errors.add(
                    place,
                    Text.quoted(key) + " is not the key of a label",
                    "write KEY or KEY=VALUE; only the value may be a pattern");
        }
        conditions.add(new PolicyFile.Condition(PolicyFile.Field.LABEL, key, new Glob(value.strip())));
    }

    private static boolean isEmpty(Yaml value) {
        return value instanceof Yaml.Nothing
                || (value instanceof Yaml.Scalar scalar
                        && Tokens.tidied(scalar.text()).isEmpty())
                || (value instanceof Yaml.Sequence sequence && sequence.items().isEmpty())
                || (value instanceof Yaml.Mapping mapping && mapping.entries().isEmpty());
    }

    private static String keyOf(PolicyFile.Field field) {
        return field.toString();
    }
}
