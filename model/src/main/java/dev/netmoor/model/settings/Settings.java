package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import dev.netmoor.model.net.Direction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The settings of one container or of the host, sorted by the precedence of their sources.
 *
 * @param unreadable the keys that had an item which could not be parsed
 */
public record Settings(
        @JsonProperty("items") List<SourcedSetting<?>> items,
        @JsonProperty("unreadable") Set<Key> unreadable) {
    public static final Settings NONE = new Settings(List.of(), Set.of());

    public Settings {
        Map<Setting, SourcedSetting<?>> distinct = new LinkedHashMap<>();
        items.stream()
                .sorted(Comparator.comparing(item -> item.origin().source()))
                .forEach(item -> distinct.putIfAbsent(item.setting(), item));
        items = List.copyOf(distinct.values());
        unreadable = Set.copyOf(unreadable);
    }

    public <S extends Setting> List<SourcedSetting<S>> all(Class<S> type) {
        List<SourcedSetting<S>> found = new ArrayList<>();
        for (SourcedSetting<?> item : items) {
            if (type.isInstance(item.setting())) {
                found.add(new SourcedSetting<>(type.cast(item.setting()), item.origin()));
            }
        }
        return found;
    }

    /** Returns the keys that are stated, including those whose items could not be parsed. */
    public Set<Key> keys() {
        Set<Key> keys = EnumSet.noneOf(Key.class);
        items.forEach(item -> keys.add(item.setting().key()));
        keys.addAll(unreadable);
        return keys;
    }

    /** Returns the item with the highest precedence, for a key that takes only one. */
    public <S extends Setting> Optional<SourcedSetting<S>> first(Class<S> type) {
        return Optional.ofNullable(Iterables.getFirst(all(type), null));
    }

    /** Returns where the key was first stated. An item that could not be parsed also counts. */
    public Optional<Origin> originOf(Key key) {
        return items.stream()
                .filter(item -> item.setting().key() == key)
                .map(SourcedSetting::origin)
                .findFirst()
                .or(() -> unreadable.contains(key) ? Optional.of(Origin.ofLabel(key)) : Optional.empty());
    }

    /** A {@code deny} that cannot be parsed may have been meant for any traffic, so it denies all. */
    public List<SourcedSetting<Setting.Deny>> denies(Direction direction) {
        return unreadable.contains(Key.DENY)
                ? List.of(new SourcedSetting<>(Setting.Deny.everything(direction), Origin.ofLabel(Key.DENY)))
                : all(Setting.Deny.class).stream()
                        .filter(item -> item.setting().direction() == direction)
                        .toList();
    }

    /** Returns the item {@code firewall: audit}, unless a source of the same or a higher precedence says {@code enforce}. */
    public Optional<SourcedSetting<Setting.FirewallMode>> auditMode() {
        List<SourcedSetting<Setting.FirewallMode>> modes = all(Setting.FirewallMode.class);
        return modes.stream()
                .findFirst()
                .filter(first -> modes.stream()
                        .filter(mode -> mode.origin().source() == first.origin().source())
                        .allMatch(mode -> mode.setting().audit()));
    }

    /** Whether the user has stated the key. What came with an image can restrict a container, but must open nothing. */
    public boolean isStatedByUser(Key key) {
        return unreadable.contains(key)
                || items.stream().anyMatch(item -> item.setting().key() == key && !item.isOfImage());
    }

    public Settings plus(Settings other) {
        return new Settings(
                Stream.concat(items.stream(), other.items.stream()).toList(), Sets.union(unreadable, other.unreadable));
    }

    public Settings without(Predicate<Setting> excluded) {
        return new Settings(
                items.stream().filter(item -> !excluded.test(item.setting())).toList(), unreadable);
    }

    /**
     * Drops an image's {@code allow} or {@code egress} if another source states the same key. Alone, the image's items
     * restrict the container. Added to those of another source, they could only allow more.
     */
    public Settings withoutImagesGrants() {
        Set<Key> stated = Stream.concat(
                        items.stream()
                                .filter(item -> !item.isOfImage())
                                .map(item -> item.setting().key()),
                        unreadable.stream())
                .collect(Collectors.toSet());
        return new Settings(
                items.stream()
                        .filter(item -> !(item.isOfImage()
                                && item.setting().key().isFirewall()
                                && stated.contains(item.setting().key())))
                        .toList(),
                unreadable);
    }

    public boolean isEmpty() {
        return items.isEmpty() && unreadable.isEmpty();
    }
}
