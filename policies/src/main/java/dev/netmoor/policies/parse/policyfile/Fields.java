package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The values of one map in the policy file. An invalid value is reported as an error, and then treated as absent. */
record Fields(Yaml.Mapping section, ParseErrors errors) {
    static Fields of(Section keys, Yaml value, ParseErrors errors) {
        return new Fields(keys.read(value, errors), errors);
    }

    Yaml get(String key) {
        return section.get(key);
    }

    boolean has(String key) {
        return !(get(key) instanceof Yaml.Nothing);
    }

    boolean isEmpty(String key) {
        return !has(key) || items(get(key)).stream().allMatch(Yaml.Nothing.class::isInstance);
    }

    String placeOf(String key) {
        return get(key).place().toString();
    }

    <T> Optional<T> one(String key, Function<String, T> parser) {
        return errors.text(get(key), key)
                .flatMap(text -> errors.attempt(get(key).place(), () -> parser.apply(Tokens.tidied(text))));
    }

    <T> Optional<T> required(String key, String example, Function<String, T> parser) {
        if (!has(key)) {
            refuse(key + " is missing", "add it, like " + key + ": " + example);
        }
        return one(key, parser);
    }

    <T> List<T> each(String key, BiFunction<String, SourceLine, T> parser) {
        return items(get(key)).stream()
                .flatMap(item -> errors
                        .text(item, "an item of " + key)
                        .flatMap(text -> errors.attempt(item.place(), () -> parser.apply(text, item.place())))
                        .stream())
                .toList();
    }

    <T> List<T> all(String key, Function<String, T> parser) {
        return each(key, (text, place) -> parser.apply(Tokens.tidied(text)));
    }

    boolean isOn(String key) {
        return one(key, Tokens::isOn).orElse(false);
    }

    void refuse(String cause, String cure) {
        errors.add(section.place(), cause, cure);
    }

    /** A scalar in place of a list is split into items like a label's value. */
    private static List<Yaml> items(Yaml value) {
        if (value instanceof Yaml.Scalar scalar) {
            return Tokens.items(scalar.text()).stream()
                    .<Yaml>map(item -> new Yaml.Scalar(scalar.place(), item, false))
                    .toList();
        }
        return value instanceof Yaml.Sequence sequence ? sequence.items() : List.of(value);
    }
}
