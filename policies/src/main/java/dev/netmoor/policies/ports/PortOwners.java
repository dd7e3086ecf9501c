package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Protocol;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** Who has which of the host's ports. Guava's RangeMap would do, but then this is a third of a busy host's pass. */
public final class PortOwners<T> {
    private record Stretch<T>(int first, int last, T owner) {}

    /** The stretches of a page are by their first port, and do not overlap. */
    private final Map<Protocol, Map<IpAddress, NavigableMap<Integer, Stretch<T>>>> pages =
            new EnumMap<>(Protocol.class);

    /** Takes the ports from whoever had them on that address. */
    public void put(Binding binding, T owner) {
        NavigableMap<Integer, Stretch<T>> page = pages.computeIfAbsent(
                        binding.ports().protocol(), first -> new LinkedHashMap<>())
                .computeIfAbsent(binding.address(), first -> new TreeMap<>());
        PortRange range = binding.ports().range();
        for (Stretch<T> old : overlapping(page, range)) {
            page.remove(old.first());
            enter(page, old.first(), range.first() - 1, old.owner());
            enter(page, range.last() + 1, old.last(), old.owner());
        }
        enter(page, range.first(), range.last(), owner);
    }

    /** Those who have a port that competes with any of these. */
    public List<T> owners(List<Binding> bindings) {
        List<T> owners = new ArrayList<>();
        for (Binding binding : bindings) {
            pages.getOrDefault(binding.ports().protocol(), Map.of()).forEach((address, page) -> {
                if (address.competesWith(binding.address())) {
                    overlapping(page, binding.ports().range()).forEach(entry -> owners.add(entry.owner()));
                }
            });
        }
        return owners;
    }

    private void enter(NavigableMap<Integer, Stretch<T>> page, int first, int last, T owner) {
        if (first <= last) {
            page.put(first, new Stretch<>(first, last, owner));
        }
    }

    private List<Stretch<T>> overlapping(NavigableMap<Integer, Stretch<T>> page, PortRange range) {
        Map.Entry<Integer, Stretch<T>> highest = page.floorEntry(range.last());
        if (highest == null || highest.getValue().last() < range.first()) {
            return List.of();
        }
        if (highest.getKey() <= range.first()) {
            return List.of(highest.getValue());
        }
        int from = Objects.requireNonNullElse(page.floorKey(range.first()), range.first());
        return page.subMap(from, true, range.last(), true).values().stream()
                .filter(entry -> entry.last() >= range.first())
                .toList();
    }
}
