package dev.netmoor.model.resource;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Stores the values that netmoor overwrote, by name, so that it can restore them. */
public interface Originals {
    Map<String, String> all();

    /** Returns the values whose names have this prefix, by their whole names. */
    default Map<String, String> startingWith(String prefix) {
        return Map.copyOf(Maps.filterKeys(all(), name -> name.startsWith(prefix)));
    }

    default Optional<String> valueOf(String name) {
        return Optional.ofNullable(all().get(name));
    }

    /** Stores a value durably, and throws if that fails. If the name already has a value, that value stays. */
    void remember(String name, String value);

    void forget(String name);

    /** Returns a view for values that mean nothing after a reboot, and so need not wait for the disk. */
    default Originals untilReboot() {
        return this;
    }

    /** Returns the prefix of a scope's names. A container's values become obsolete when its process exits. */
    static String prefixOf(Scope scope) {
        return scope instanceof Sandbox sandbox ? "container " + sandbox.id() + "@" + sandbox.pid() + " " : "";
    }

    default void forgetAllBut(Supplier<List<Sandbox>> running) {
        Supplier<Set<String>> kept = Suppliers.memoize(
                () -> running.get().stream().map(Originals::prefixOf).collect(Collectors.toSet()));
        startingWith("container ").keySet().stream()
                .filter(name -> !kept.get().contains(name.substring(0, name.indexOf(' ', name.indexOf('@')) + 1)))
                .toList()
                .forEach(this::forget);
    }
}
