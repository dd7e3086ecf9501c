package dev.netmoor.policies.compose;

import com.google.common.collect.Maps;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Transforms and merges YAML trees. */
final class Trees {
    private static final String RESET = "!reset";

    private Trees() {}

    static Yaml withChildren(Yaml value, UnaryOperator<Yaml> change) {
        if (value instanceof Yaml.Sequence sequence) {
            return new Yaml.Sequence(
                    value.place(), sequence.items().stream().map(change).toList());
        }
        if (value instanceof Yaml.Tagged tagged) {
            return new Yaml.Tagged(value.place(), tagged.tag(), change.apply(tagged.value()));
        }
        return withValues(value, (key, child) -> change.apply(child));
    }

    /** Changes the values of a map, leaving its tag and theirs in place. Anything but a map stays as it is. */
    static Yaml withValues(Yaml value, BiFunction<String, Yaml, Yaml> change) {
        return underTag(value, bare -> {
            if (!(bare instanceof Yaml.Mapping mapping)) {
                return bare;
            }
            Map<String, Yaml.Entry> entries = new LinkedHashMap<>();
            mapping.entries().forEach((key, entry) -> {
                Yaml changed = underTag(entry.value(), child -> change.apply(key, child));
                entries.put(key, new Yaml.Entry(entry.place(), changed));
            });
            return new Yaml.Mapping(bare.place(), entries);
        });
    }

    private static Yaml underTag(Yaml value, UnaryOperator<Yaml> change) {
        if (value instanceof Yaml.Tagged) {
            return isReset(value) ? value : withChildren(value, change);
        }
        return change.apply(value);
    }

    /**
     * Merges the later tree onto the earlier one. Maps are merged, lists are concatenated, and other values are
     * replaced. A value tagged !reset or !override is also replaced, and keeps its tag so that it applies to earlier
     * files too.
     */
    static Yaml merged(Yaml earlier, Yaml later) {
        if (earlier instanceof Yaml.Mapping base && later instanceof Yaml.Mapping over) {
            Map<String, Yaml.Entry> entries = new LinkedHashMap<>(base.entries());
            over.entries()
                    .forEach((key, entry) -> entries.merge(
                            key, entry, (old, next) -> new Yaml.Entry(old.place(), merged(old.value(), next.value()))));
            return new Yaml.Mapping(base.place(), entries);
        }
        if (earlier instanceof Yaml.Sequence base && later instanceof Yaml.Sequence over) {
            return new Yaml.Sequence(
                    base.place(),
                    Stream.concat(base.items().stream(), over.items().stream()).toList());
        }
        return later instanceof Yaml.Nothing ? earlier : later;
    }

    /** The tree without its tags, and without what was tagged !reset. */
    static Yaml settled(Yaml value) {
        if (value instanceof Yaml.Tagged tagged) {
            return isReset(value) ? new Yaml.Nothing(value.place()) : settled(tagged.value());
        }
        if (value instanceof Yaml.Sequence sequence) {
            return new Yaml.Sequence(
                    value.place(),
                    sequence.items().stream()
                            .filter(item -> !isReset(item))
                            .map(Trees::settled)
                            .toList());
        }
        if (value instanceof Yaml.Mapping mapping) {
            return new Yaml.Mapping(
                    value.place(),
                    Maps.transformValues(
                            Maps.filterValues(mapping.entries(), entry -> !isReset(entry.value())),
                            entry -> new Yaml.Entry(entry.place(), settled(entry.value()))));
        }
        return value;
    }

    /** The items of a list, or the one value that stands in place of a list. */
    static List<Yaml> oneOrMore(Yaml value) {
        if (value instanceof Yaml.Sequence sequence) {
            return sequence.items();
        }
        return value instanceof Yaml.Nothing ? List.of() : List.of(value);
    }

    /** Expands a scalar to a map that has the scalar under {@code mainKey}. */
    static Yaml longForm(Yaml value, String mainKey) {
        return value instanceof Yaml.Scalar
                ? new Yaml.Mapping(value.place(), Map.of(mainKey, new Yaml.Entry(value.place(), value)))
                : value;
    }

    private static boolean isReset(Yaml value) {
        return value instanceof Yaml.Tagged tagged && tagged.tag().equals(RESET);
    }
}
