package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.reconciler.loop.Faults.Outcome;
import dev.netmoor.reconciler.loop.Faults.Verb;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Stores resources of any kind by key, follows {@link Kernel}'s contract, and records each violation by its caller. */
final class FakeKernel implements Kernel {
    private static final HostFacts FACTS = new HostFacts(
            List.of(
                    new Address("eth0", IpAddress.parse("192.0.2.1"), 24),
                    new Address("docker0", IpAddress.parse("172.17.0.1"), 16)),
            List.of(),
            List.of(new Chain(Family.IPV4, Chain.Name.DOCKER_USER), new Chain(Family.IPV4, Chain.Name.RAW_PREROUTING)),
            DockerRule.usualIn(Family.IPV4).toList(),
            List.of(),
            List.of(),
            List.of());

    /** Every scope has these. Some settings in the simulation conflict with the second one. */
    private static final List<Resource> FOREIGN = List.of(
            new Route(Route.Type.UNICAST, Cidr.parse("172.17.0.0/16"), null, "eth0", 0),
            Route.via(Cidr.parse("10.99.0.0/16"), IpAddress.parse("172.17.0.1"), "eth0"),
            new Neighbor(IpAddress.parse("172.17.0.250"), Mac.parse("02:00:00:00:00:fa"), "eth0"));

    private static final ErrorDetail FAULT = new ErrorDetail("an injected fault", "wait");

    final List<ReadSet> readingsOfHost = new ArrayList<>();
    final List<BridgePort> unclaimedPorts = new ArrayList<>();
    final List<Flow> flows = new ArrayList<>();
    int hostFactReads;
    int audits;
    Predicate<Sandbox> hasVeth = sandbox -> false;
    Predicate<Change> refuses = change -> false;

    private final Faults faults;
    private final Map<Scope, Map<ResourceKey, Resource>> scopes = new LinkedHashMap<>();
    private final Set<Scope> watched = new HashSet<>();
    private final List<String> violations = new ArrayList<>();
    private Consumer<Drift> onDrift = drift -> {};
    private boolean staleFlows;

    FakeKernel(Faults faults) {
        this.faults = faults;
        begin(Scope.HOST);
    }

    void reportTo(Consumer<Drift> listener) {
        onDrift = listener;
    }

    void begin(Scope scope) {
        scopes.put(scope, new LinkedHashMap<>());
    }

    void end(Sandbox sandbox) {
        scopes.remove(sandbox);
        report(sandbox);
    }

    /** Changes netmoor's resources as another program would. */
    void tamper(Scope scope, Consumer<Map<ResourceKey, Resource>> change) {
        change.accept(scopes.get(scope));
    }

    void report(Scope scope) {
        if (watched.contains(scope)) {
            onDrift.accept(Drift.anywhereIn(scope));
        }
    }

    List<Scope> scopes() {
        return List.copyOf(scopes.keySet());
    }

    Observed contentsOf(Scope scope) {
        return new Observed(List.copyOf(scopes.get(scope).values()), FOREIGN);
    }

    Set<Scope> watched() {
        return Set.copyOf(watched);
    }

    List<String> violations() {
        return List.copyOf(violations);
    }

    boolean hasStaleFlows() {
        return staleFlows;
    }

    @Override
    public HostFacts survey(Collection<Sandbox> running) {
        attempt(Verb.READ_HOST_FACTS, Scope.HOST);
        hostFactReads++;
        return factsWith(running);
    }

    HostFacts factsWith(Collection<Sandbox> running) {
        return FACTS.with(
                FACTS.listeners(),
                Stream.concat(
                                running.stream().flatMap(sandbox -> bridgePorts(sandbox).stream()),
                                unclaimedPorts.stream())
                        .toList());
    }

    @Override
    public List<Binding> listeners() {
        attempt(Verb.READ_HOST_FACTS, Scope.HOST);
        return FACTS.listeners();
    }

    @Override
    public List<BridgePort> bridgePorts(Sandbox sandbox) {
        return hasVeth.test(sandbox)
                ? List.of(new BridgePort("veth" + sandbox.pid(), "docker0", sandbox.id()))
                : List.of();
    }

    @Override
    public boolean isRunning(Sandbox sandbox) {
        attempt(Verb.FIND_PROCESS, sandbox);
        return scopes.containsKey(sandbox);
    }

    @Override
    public Observed observe(Scope scope, ReadSet readSet) {
        attempt(Verb.ENTER, scope);
        if (!scopes.containsKey(scope)) {
            throw new ActuatorException("the process has ended", "start it");
        }
        watched.add(scope);
        if (scope == Scope.HOST) {
            readingsOfHost.add(readSet);
        }
        Map<Subsystem, ErrorDetail> unreadable = Stream.of(Subsystem.values())
                .filter(subsystem -> readSet.whole().contains(subsystem)
                        || readSet.subjects().containsKey(subsystem))
                .filter(subsystem -> faults.fails(Verb.READ, scope, subsystem))
                .collect(Collectors.toMap(subsystem -> subsystem, subsystem -> FAULT));
        Predicate<Resource> readable = resource -> readSet.covers(resource)
                && !unreadable.containsKey(resource.kind().subsystem());
        return new Observed(
                scopes.get(scope).values().stream().filter(readable).toList(),
                FOREIGN.stream().filter(readable).toList(),
                unreadable);
    }

    @Override
    public int rulesGenerationAside() {
        return scopes.get(Scope.HOST).hashCode();
    }

    @Override
    public Observed observeRulesAside() {
        audits++;
        if (faults.fails(Verb.READ, Scope.HOST, Subsystem.NFTABLES)) {
            throw new ActuatorException(FAULT.cause(), FAULT.cure());
        }
        return new Observed(
                scopes.get(Scope.HOST).values().stream()
                        .filter(resource -> resource.kind().subsystem() == Subsystem.NFTABLES)
                        .toList(),
                List.of());
    }

    @Override
    public List<Failure> apply(Step step) {
        boolean atomic = step.subsystem() == Subsystem.NFTABLES;
        boolean refused = !scopes.containsKey(step.scope())
                || (atomic && faults.fails(Verb.WRITE, step.scope(), step.subsystem()));
        List<Failure> failures = new ArrayList<>();
        for (Change change : step.changes()) {
            Outcome outcome = refused || refuses.test(change)
                    ? Outcome.FAILS
                    : atomic ? Outcome.WORKS : faults.of(Verb.WRITE, step.scope(), step.subsystem());
            if (outcome != Outcome.FAILS) {
                make(change, scopes.get(step.scope()));
            }
            if (outcome == Outcome.FAILS || outcome == Outcome.HALF_WORKS) {
                failures.add(new Failure(change, FAULT));
            }
        }
        return failures;
    }

    private void make(Change change, Map<ResourceKey, Resource> ours) {
        ResourceKey key = ResourceKey.of(change.resource());
        if (FOREIGN.stream().map(ResourceKey::of).anyMatch(key::equals)) {
            violations.add("touches what is foreign: " + change);
        }
        if (!Objects.equals(ours.get(key), change.before())) {
            violations.add("was not planned from a fresh reading: " + change);
        }
        Set<String> exposed = unguarded(ours);
        ours.compute(key, (same, old) -> change.after());
        if (!exposed.containsAll(unguarded(ours))) {
            violations.add("leaves route_localnet on without its guard: " + change);
        }
        staleFlows |= key.kind() == Kind.PORT;
    }

    private static Set<String> unguarded(Map<ResourceKey, Resource> ours) {
        return ours.values().stream()
                .filter(DeviceOption.class::isInstance)
                .map(DeviceOption.class::cast)
                .filter(option -> option.option() == DeviceOption.Option.ROUTE_LOCALNET)
                .map(DeviceOption::device)
                .filter(device -> !ours.containsValue(new LoopbackGuard(device)))
                .collect(Collectors.toSet());
    }

    @Override
    public int recheckFlows(Predicate<JudgedFlow> affected) {
        return 0;
    }

    @Override
    public int endFlows(Scope scope, Predicate<Flow> stale) {
        attempt(Verb.END_FLOWS, scope);
        staleFlows &= scope != Scope.HOST;
        flows.removeIf(flow -> scope == Scope.HOST && stale.test(flow));
        return 0;
    }

    @Override
    public void release(Sandbox sandbox) {
        watched.remove(sandbox);
    }

    @Override
    public void close() {
        watched.clear();
    }

    private void attempt(Verb verb, Scope scope) {
        if (faults.fails(verb, scope, null)) {
            throw new ActuatorException(FAULT.cause(), FAULT.cure());
        }
    }
}
