package dev.netmoor.policies.compose;

import com.google.common.base.Splitter;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.List;
import java.util.Locale;

/**
 * The keys that netmoor reads in one kind of map. Compose has many more and gains new ones, so another key is a fault
 * only if it looks like a slip for one of these, whose value would otherwise be lost without a word.
 */
record KnownKeys(String what, List<String> keys) {
    KnownKeys(String what, String spacedKeys) {
        this(what, Splitter.on(' ').splitToList(spacedKeys));
    }

    Yaml.Mapping read(Yaml value, ParseErrors faults) {
        Yaml.Mapping mapping = faults.mapping(value, what);
        mapping.entries().forEach((key, entry) -> {
            if (!keys.contains(key) && !key.startsWith("x-")) {
                Spelling.closest(key.strip().toLowerCase(Locale.ROOT), keys)
                        .ifPresent(meant -> faults.add(
                                entry.place(),
                                Text.quoted(key) + " is not a key of " + what,
                                "did you mean " + Text.quoted(meant) + "?"));
            }
        });
        return mapping;
    }
}
