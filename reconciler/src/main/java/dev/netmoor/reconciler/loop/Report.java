package dev.netmoor.reconciler.loop;

import com.google.common.collect.ImmutableMap;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.store.StoredInputs;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The state after a pass. It is immutable, so any thread may read it.
 *
 * @param ready whether the first pass has finished
 * @param observed each managed scope, as its last reconcile left it
 * @param problems the problems of the sources, the policies and the kernel
 * @param sourceProblems only the problems of Docker, the policy file and the store
 * @param missingRules the host's desired tables and rule groups that are not loaded, each with the reason
 * @param drops the packets that each default-deny rule has dropped; the loop leaves this empty
 */
public record Report(
        boolean ready,
        boolean dockerConnected,
        StoredInputs storedInputs,
        Inventory inventory,
        Desired desired,
        Map<Scope, Observed> observed,
        List<Problem> problems,
        List<Problem> sourceProblems,
        Map<Resource, ErrorDetail> missingRules,
        Map<DefaultDeny, Long> drops) {
    public static final String BEFORE_FIRST_PASS = "the first pass is not done";

    public Report {
        observed = ImmutableMap.copyOf(observed);
        problems = List.copyOf(problems);
        sourceProblems = List.copyOf(sourceProblems);
        missingRules = ImmutableMap.copyOf(missingRules);
        drops = Map.copyOf(drops);
    }

    public Report with(Map<DefaultDeny, Long> counted) {
        return new Report(
                ready,
                dockerConnected,
                storedInputs,
                inventory,
                desired,
                observed,
                problems,
                sourceProblems,
                missingRules,
                counted);
    }

    /** Returns why the daemon cannot work on this host, if it cannot. A single container's problem does not count. */
    public Optional<String> whyNotReady() {
        if (!ready) {
            return Optional.of(BEFORE_FIRST_PASS);
        }
        return missingRules.entrySet().stream()
                .findFirst()
                .map(missing -> "cannot load " + missing.getKey() + ": "
                        + missing.getValue().cause());
    }

    /** Returns the packets that the container's firewall has dropped, for each filtered direction. */
    public Map<Direction, Long> dropsOf(Container container) {
        Map<Direction, Long> sums = new EnumMap<>(Direction.class);
        for (Direction direction : Direction.values()) {
            container.endpoints().stream()
                    .flatMap(endpoint -> endpoint.addresses().stream())
                    .flatMap(address -> Stream.ofNullable(drops.get(new DefaultDeny(direction, address))))
                    .forEach(packets -> sums.merge(direction, packets, Long::sum));
        }
        return sums;
    }

    /** Returns Docker's state together with the networks and endpoints that only netmoor knows. */
    public DockerState dockerState() {
        return desired.docker();
    }

    public Observed in(Scope scope) {
        return observed.getOrDefault(scope, Observed.NOTHING);
    }

    /** Returns the running containers that have settings or problems, or are on a netmoor network. */
    public List<Container> managed() {
        Set<String> own = dockerState().networks().stream()
                .filter(Network::isNetmoorNetwork)
                .map(Network::id)
                .collect(Collectors.toSet());
        Set<String> withProblems = problems.stream()
                .flatMap(problem -> Stream.ofNullable(problem.container()))
                .collect(Collectors.toSet());
        return dockerState().containers().stream()
                .filter(Container::isRunning)
                .filter(container -> desired.settings().containsKey(container.name())
                        || container.endpoints().stream().anyMatch(endpoint -> own.contains(endpoint.networkId()))
                        || withProblems.contains(container.name()))
                .toList();
    }
}
