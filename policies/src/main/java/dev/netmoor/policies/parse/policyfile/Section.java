package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A map in the policy file that has a fixed set of keys, which may be written in any letter case. */
record Section(String name, List<String> keys) {
    /** Returns the known keys of the map in lower case, and reports every other key as an error. */
    Yaml.Mapping read(Yaml value, ParseErrors errors) {
        Map<String, Yaml.Entry> known = new LinkedHashMap<>();
        errors.mapping(value, name).entries().forEach((written, entry) -> {
            String key = Tokens.folded(written);
            if (!keys.contains(key)) {
                errors.add(entry.place(), Text.quoted(written) + " is not a key of " + name, cure(key));
                return;
            }
            Yaml.Entry earlier = known.putIfAbsent(key, entry);
            if (earlier != null) {
                errors.addRepeatedKey(key, entry.place(), earlier.place());
            }
        });
        return new Yaml.Mapping(value.place(), known);
    }

    private String cure(String key) {
        return key.contains(":")
                ? "put a space after the colon"
                : Spelling.cure(key, keys, "check the indentation; the keys here are " + String.join(", ", keys));
    }
}
