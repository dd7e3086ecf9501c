package dev.netmoor.policies.compose;

import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;

/** Limits the expanded size of a project, because variables, extends and include can each multiply its text. */
final class ExpansionLimit {
    private static final long MOST_CHARACTERS = 16 << 20;
    private static final int CHARACTERS_PER_VALUE = 16;

    private long spent;

    void spend(SourceLine place, long characters) {
        spent += characters + CHARACTERS_PER_VALUE;
        if (spent > MOST_CHARACTERS) {
            throw new InvalidFileException(
                    place,
                    "written out in full, the project is larger than 16 MiB",
                    "look for variables, aliases, extends or includes that repeat each other");
        }
    }

    /** Counts one more copy of the value towards the limit. */
    void spend(Yaml value) {
        spend(value.place(), value instanceof Yaml.Scalar scalar ? scalar.text().length() : 0);
        if (value instanceof Yaml.Sequence sequence) {
            sequence.items().forEach(this::spend);
        } else if (value instanceof Yaml.Mapping mapping) {
            mapping.entries().values().forEach(entry -> spend(entry.value()));
        } else if (value instanceof Yaml.Tagged tagged) {
            spend(tagged.value());
        }
    }
}
