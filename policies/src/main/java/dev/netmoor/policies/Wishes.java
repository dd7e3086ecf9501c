package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Gathers what the policies want, and their problems. A resource wanted twice keeps its first cause. */
final class Wishes {
    private final Map<Scope, Map<Object, Wanted>> scopes = new LinkedHashMap<>();
    private final List<Wanted> published = new ArrayList<>();
    private final Set<Problem> problems = new LinkedHashSet<>();

    private final List<Fact> facts = new ArrayList<>();

    void want(Scope scope, Resource resource, Cause cause) {
        add(scope, new Wanted(resource, cause));
    }

    void add(Scope scope, Wanted wanted) {
        wishedIn(scope)
                .putIfAbsent(wanted.isMade() ? wanted.resource() : List.of(wanted.resource(), wanted.mode()), wanted);
    }

    /** The forwards of granted ports. They can be many, and none comes twice, so they are not looked at. */
    void publish(List<Wanted> forwards) {
        published.addAll(forwards);
    }

    void addAll(Wishes others) {
        others.scopes.forEach((scope, wanted) -> wanted.forEach(wishedIn(scope)::putIfAbsent));
        published.addAll(others.published);
        problems.addAll(others.problems);
    }

    private Map<Object, Wanted> wishedIn(Scope scope) {
        return scopes.computeIfAbsent(scope, first -> new LinkedHashMap<>());
    }

    void report(Problem problem) {
        problems.add(problem);
    }

    /** Has etcd hold it. */
    void tell(Fact fact) {
        facts.add(fact);
    }

    List<Fact> facts() {
        return List.copyOf(facts);
    }

    /** Without what is {@link #publish published}. */
    Collection<Wanted> in(Scope scope) {
        return scopes.getOrDefault(scope, Map.of()).values();
    }

    <R extends Resource> Stream<R> onHost(Class<R> type) {
        return Stream.concat(type == PortForward.class ? published.stream() : Stream.empty(), in(Scope.HOST).stream())
                .map(Wanted::resource)
                .filter(type::isInstance)
                .map(type::cast);
    }

    Map<Scope, List<Wanted>> byScope() {
        Map<Scope, List<Wanted>> result = new LinkedHashMap<>();
        scopes.forEach((scope, wanted) -> result.put(scope, List.copyOf(wanted.values())));
        if (!published.isEmpty()) {
            List<Wanted> onHost = new ArrayList<>(published);
            onHost.addAll(in(Scope.HOST));
            result.put(Scope.HOST, Collections.unmodifiableList(onHost));
        }
        return Collections.unmodifiableMap(result);
    }

    List<Problem> problems() {
        return List.copyOf(problems);
    }
}
