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

/** Maps the host's ports to their owners. With Guava's RangeMap, this took a third of a busy host's pass. */
public final class PortOwners<T> {
    private record OwnedRange<T>(int first, int last, T owner) {}

    /** The ranges of one protocol and address are keyed by their first port, and do not overlap. */
    private final Map<Protocol, Map<IpAddress, NavigableMap<Integer, OwnedRange<T>>>> byProtocol =
            new EnumMap<>(Protocol.class);

    /** Takes the ports from whoever had them on that address. */
    public void put(Binding binding, T owner) {
        NavigableMap<Integer, OwnedRange<T>> ranges = byProtocol
                .computeIfAbsent(binding.ports().protocol(), first -> new LinkedHashMap<>())
                .computeIfAbsent(binding.address(), first -> new TreeMap<>());
        PortRange range = binding.ports().range();
        for (OwnedRange<T> old : overlapping(ranges, range)) {
            ranges.remove(old.first());
            enter(ranges, old.first(), range.first() - 1, old.owner());
            enter(ranges, range.last() + 1, old.last(), old.owner());
        }
        enter(ranges, range.first(), range.last(), owner);
    }

    /** Returns the owners of the ports that compete with any of these bindings. */
    public List<T> owners(List<Binding> bindings) {
        List<T> owners = new ArrayList<>();
        for (Binding binding : bindings) {
            byProtocol.getOrDefault(binding.ports().protocol(), Map.of()).forEach((address, ranges) -> {
                if (address.competesWith(binding.address())) {
                    overlapping(ranges, binding.ports().range()).forEach(entry -> owners.add(entry.owner()));
                }
            });
        }
        return owners;
    }

    private void enter(NavigableMap<Integer, OwnedRange<T>> ranges, int first, int last, T owner) {
        if (first <= last) {
            ranges.put(first, new OwnedRange<>(first, last, owner));
        }
    }

    private List<OwnedRange<T>> overlapping(NavigableMap<Integer, OwnedRange<T>> ranges, PortRange range) {
        Map.Entry<Integer, OwnedRange<T>> highest = ranges.floorEntry(range.last());
        if (highest == null || highest.getValue().last() < range.first()) {
            return List.of();
        }
        if (highest.getKey() <= range.first()) {
            return List.of(highest.getValue());
        }
        int from = Objects.requireNonNullElse(ranges.floorKey(range.first()), range.first());
        return ranges.subMap(from, true, range.last(), true).values().stream()
                .filter(entry -> entry.last() >= range.first())
                .toList();
    }
}
