package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.settings.Key;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds settings' keys by the names that users write. */
public final class Keys {
    public static final List<String> NAMES = names(List.of(Key.values()));

    private Keys() {}

    static List<String> names(List<Key> keys) {
        return keys.stream().map(Key::toString).toList();
    }

    static Optional<Key> named(String name) {
        return Stream.of(Key.values())
                .filter(key -> key.toString().equals(name))
                .findFirst();
    }
}
