package dev.netmoor.model.resource;

import com.google.common.base.Suppliers;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The values that netmoor displaced on the host, by name, so that they can come back. */
public interface Originals {
    Map<String, String> all();

    default Optional<String> valueOf(String name) {
        return Optional.ofNullable(all().get(name));
    }

    /** Returns once the value is safe from a crash, and throws if it cannot be. An earlier value of that name stays. */
    void remember(String name, String value);

    void forget(String name);

    /** What the names of a scope's values start with. Those of a container mean nothing once its run has ended. */
    static String prefixOf(Scope scope) {
        return scope instanceof Sandbox sandbox ? "container " + sandbox.id() + "@" + sandbox.pid() + " " : "";
    }

    default void forgetAllBut(Collection<Sandbox> running) {
        Supplier<Set<String>> kept = Suppliers.memoize(
                () -> running.stream().map(Originals::prefixOf).collect(Collectors.toSet()));
        all().keySet().stream()
                .filter(name -> name.startsWith("container ")
                        && !kept.get().contains(name.substring(0, name.indexOf(' ', name.indexOf('@')) + 1)))
                .toList()
                .forEach(this::forget);
    }
}
