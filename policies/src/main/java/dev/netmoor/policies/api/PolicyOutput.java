package dev.netmoor.policies.api;

import com.google.common.collect.Iterables;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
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
public final class PolicyOutput {
    /** It keeps its hash, since a remembered wish is made again in every pass. */
    private record Subject(int hash, Object identity) {
        static Subject of(DesiredResource wanted) {
            Object identity = wanted.isMade() ? wanted.resource() : List.of(wanted.resource(), wanted.mode());
            return new Subject(identity.hashCode(), identity);
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }

    private final Map<Scope, Map<Subject, DesiredResource>> scopes = new LinkedHashMap<>();
    private final List<DesiredResource> bulk = new ArrayList<>();
    private final List<DesiredResource> samples = new ArrayList<>();
    private final Set<Kind> sampled = EnumSet.noneOf(Kind.class);
    private final Set<Problem> problems = new LinkedHashSet<>();

    private final List<ClusterRecord> facts = new ArrayList<>();
    private final List<RuntimeException> bugs = new ArrayList<>();

    /**
     * Runs a policy, or a part of one. If it throws, that is a problem of each of these settings, and the others go on.
     * What it had wished by then stays.
     */
    public <T> Optional<T> attempt(Supplier<List<Provenance>> settings, Supplier<T> policy) {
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

    public List<RuntimeException> bugs() {
        return List.copyOf(bugs);
    }

    public void add(Scope scope, Resource resource, Provenance cause) {
        add(scope, new DesiredResource(resource, cause));
    }

    public void add(Scope scope, DesiredResource wanted) {
        wishedIn(scope).putIfAbsent(Subject.of(wanted), wanted);
    }

    /** On the host, for what can be very many and hardly ever comes twice. It is not checked for that. */
    public void addInBulk(DesiredResource wanted) {
        bulk.add(wanted);
        sample(wanted);
    }

    private void sample(DesiredResource wanted) {
        if (sampled.add(wanted.resource().kind())) {
            samples.add(wanted);
        }
    }

    /** The same problems, and the same wishes for the host but in bulk. */
    public PolicyOutput inBulk() {
        PolicyOutput copy = new PolicyOutput();
        in(Scope.HOST).forEach(copy::addInBulk);
        copy.problems.addAll(problems);
        return copy;
    }

    public void addAll(PolicyOutput others) {
        others.scopes.forEach((scope, wanted) -> wanted.forEach(wishedIn(scope)::putIfAbsent));
        bulk.addAll(others.bulk);
        others.samples.forEach(this::sample);
        problems.addAll(others.problems);
    }

    private Map<Subject, DesiredResource> wishedIn(Scope scope) {
        return scopes.computeIfAbsent(scope, first -> new LinkedHashMap<>());
    }

    public void report(Problem problem) {
        problems.add(problem);
    }

    /** Has etcd hold it. */
    public void addClusterRecord(ClusterRecord fact) {
        facts.add(fact);
    }

    public List<ClusterRecord> facts() {
        return List.copyOf(facts);
    }

    /** Of what came in bulk, only the first of each kind. */
    public Iterable<DesiredResource> sampleOf(Scope scope) {
        return Iterables.concat(scope == Scope.HOST ? samples : List.of(), in(scope));
    }

    private Collection<DesiredResource> in(Scope scope) {
        return scopes.getOrDefault(scope, Map.of()).values();
    }

    public <R extends Resource> Stream<R> onHost(Class<R> type) {
        boolean inBulk = samples.stream().map(DesiredResource::resource).anyMatch(type::isInstance);
        return Stream.concat(inBulk ? bulk.stream() : Stream.empty(), in(Scope.HOST).stream())
                .map(DesiredResource::resource)
                .filter(type::isInstance)
                .map(type::cast);
    }

    public Map<Scope, List<DesiredResource>> byScope() {
        Map<Scope, List<DesiredResource>> result = new LinkedHashMap<>();
        scopes.forEach((scope, wanted) -> result.put(scope, List.copyOf(wanted.values())));
        if (!bulk.isEmpty()) {
            List<DesiredResource> onHost = new ArrayList<>(bulk);
            onHost.addAll(in(Scope.HOST));
            result.put(Scope.HOST, Collections.unmodifiableList(onHost));
        }
        return Collections.unmodifiableMap(result);
    }

    public List<Problem> problems() {
        return List.copyOf(problems);
    }
}
