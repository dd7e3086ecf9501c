package dev.netmoor.policies.parse.yaml;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A YAML value and its line, with aliases and merge keys resolved. */
public sealed interface Yaml {
    SourceLine place();

    /** An absent value, or one that is written as ~ or null. */
    record Nothing(SourceLine place) implements Yaml {}

    /**
     * The text as written, never a number or a boolean.
     *
     * @param plain whether it was written without quotes or !!str
     */
    record Scalar(SourceLine place, String text, boolean plain) implements Yaml {}

    record Sequence(SourceLine place, List<Yaml> items) implements Yaml {
        public Sequence {
            items = List.copyOf(items);
        }
    }

    /** Its entries are in the order written. */
    record Mapping(SourceLine place, Map<String, Entry> entries) implements Yaml {
        public Mapping {
            entries = Collections.unmodifiableMap(new LinkedHashMap<>(entries));
        }

        /** The value under the key, which is {@link Nothing} if the key is absent. */
        public Yaml get(String key) {
            Entry entry = entries.get(key);
            return entry == null ? new Nothing(place) : entry.value();
        }
    }

    /** A value in a mapping. The place is its key's. */
    record Entry(SourceLine place, Yaml value) {}

    /** A value with a custom tag, such as Compose's "!reset". */
    record Tagged(SourceLine place, String tag, Yaml value) implements Yaml {}
}
