package dev.netmoor.policies;

import com.google.common.collect.Iterables;
import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Gathers what the policies want, and their problems. A resource wanted twice keeps its first cause. */
final class Wishes {
    /** It keeps its hash, since a remembered wish is made again in every pass. */
    private record Subject(int hash, Object identity) {
        static Subject of(Wanted wanted) {
            Object identity = wanted.isMade() ? wanted.resource() : List.of(wanted.resource(), wanted.mode());
            return new Subject(identity.hashCode(), identity);
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }

    private final Map<Scope, Map<Subject, Wanted>> scopes = new LinkedHashMap<>();
    private final List<Wanted> bulk = new ArrayList<>();
    private final List<Wanted> samples = new ArrayList<>();
    private final Set<Kind> sampled = EnumSet.noneOf(Kind.class);
    private final Set<Problem> problems = new LinkedHashSet<>();

    private final List<Fact> facts = new ArrayList<>();
    private final List<RuntimeException> bugs = new ArrayList<>();

    /**
     * Runs a policy, or a part of one. If it throws, that is a problem of each of these settings, and the others go on.
     * What it had wished by then stays.
     */
    <T> Optional<T> attempt(Supplier<List<Cause>> settings, Supplier<T> policy) {
        try {
            return Optional.of(policy.get());
        } catch (RuntimeException bug) {
            bugs.add(bug);
            settings.get()
                    .forEach(setting -> report(setting.error(
                            ProblemCode.INTERNAL_ERROR,
                            "netmoor failed unexpectedly (" + bug.getClass().getSimpleName()
                                    + "), so this may not be in force",
                            "report this bug, with the log")));
            return Optional.empty();
        }
    }

    List<RuntimeException> bugs() {
        return List.copyOf(bugs);
    }

    void want(Scope scope, Resource resource, Cause cause) {
        add(scope, new Wanted(resource, cause));
    }

    void add(Scope scope, Wanted wanted) {
        wishedIn(scope).putIfAbsent(Subject.of(wanted), wanted);
    }

    /** On the host, for what can be very many and hardly ever comes twice. It is not checked for that. */
    void addInBulk(Wanted wanted) {
        bulk.add(wanted);
        sample(wanted);
    }

    private void sample(Wanted wanted) {
        if (sampled.add(wanted.resource().kind())) {
            samples.add(wanted);
        }
    }

    /** The same problems, and the same wishes for the host but in bulk. */
    Wishes inBulk() {
        Wishes copy = new Wishes();
        in(Scope.HOST).forEach(copy::addInBulk);
        copy.problems.addAll(problems);
        return copy;
    }

    void addAll(Wishes others) {
        others.scopes.forEach((scope, wanted) -> wanted.forEach(wishedIn(scope)::putIfAbsent));
        bulk.addAll(others.bulk);
        others.samples.forEach(this::sample);
        problems.addAll(others.problems);
    }

    private Map<Subject, Wanted> wishedIn(Scope scope) {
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

    /** Of what came in bulk, only the first of each kind. */
    Iterable<Wanted> sampleOf(Scope scope) {
        return Iterables.concat(scope == Scope.HOST ? samples : List.of(), in(scope));
    }

    private Collection<Wanted> in(Scope scope) {
        return scopes.getOrDefault(scope, Map.of()).values();
    }

    <R extends Resource> Stream<R> onHost(Class<R> type) {
        boolean inBulk = samples.stream().map(Wanted::resource).anyMatch(type::isInstance);
        return Stream.concat(inBulk ? bulk.stream() : Stream.empty(), in(Scope.HOST).stream())
                .map(Wanted::resource)
                .filter(type::isInstance)
                .map(type::cast);
    }

    Map<Scope, List<Wanted>> byScope() {
        Map<Scope, List<Wanted>> result = new LinkedHashMap<>();
        scopes.forEach((scope, wanted) -> result.put(scope, List.copyOf(wanted.values())));
        if (!bulk.isEmpty()) {
            List<Wanted> onHost = new ArrayList<>(bulk);
            onHost.addAll(in(Scope.HOST));
            result.put(Scope.HOST, Collections.unmodifiableList(onHost));
        }
        return Collections.unmodifiableMap(result);
    }

    List<Problem> problems() {
        return List.copyOf(problems);
    }
}
