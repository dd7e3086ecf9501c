package dev.netmoor.policies.compose;

import com.google.common.base.Splitter;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.List;
import java.util.Locale;

/**
 * The keys that netmoor reads in one kind of map. Compose has many more keys and adds new ones, so an unknown key is an
 * error only if it looks like a misspelling of one of these. Its value would otherwise be silently ignored.
 */
record KnownKeys(String what, List<String> keys) {
    KnownKeys(String what, String spacedKeys) {
        this(what, Splitter.on(' ').splitToList(spacedKeys));
    }

    Yaml.Mapping read(Yaml value, ParseErrors errors) {
        Yaml.Mapping mapping = errors.mapping(value, what);
        mapping.entries().forEach((key, entry) -> {
            if (!keys.contains(key) && !key.startsWith("x-")) {
                Spelling.closest(key.strip().toLowerCase(Locale.ROOT), keys)
                        .ifPresent(meant -> errors.add(
                                entry.place(),
                                Text.quoted(key) + " is not a key of " + what,
                                "did you mean " + Text.quoted(meant) + "?"));
            }
        });
        return mapping;
    }
}
