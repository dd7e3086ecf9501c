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
 * How things stood after a pass. Immutable, so any thread may read it.
 *
 * @param ready whether a first pass has been made
 * @param observed each managed scope, as the last visit left it
 * @param problems all of them: of the sources, the policies and the kernel
 * @param sourceProblems only those of Docker, the policy file and the store
 * @param missingRules the host's tables and rule groups that are wanted and not loaded, each with the reason
 * @param drops how many packets each guard has dropped; the loop leaves it empty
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
        observed = Map.copyOf(observed);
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

    /** Why the daemon cannot do its job on this host, if it cannot. One container's trouble is no such reason. */
    public Optional<String> whyNotReady() {
        if (!ready) {
            return Optional.of(BEFORE_FIRST_PASS);
        }
        return missingRules.entrySet().stream()
                .findFirst()
                .map(missing -> "cannot load " + missing.getKey() + ": "
                        + missing.getValue().cause());
    }

    /** The packets that its firewall has dropped, in each direction that it guards. */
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

    /** With netmoor's own networks and endpoints. */
    public DockerState dockerState() {
        return desired.docker();
    }

    public Observed in(Scope scope) {
        return observed.getOrDefault(scope, Observed.NOTHING);
    }

    /** The containers that run and have settings or problems, or are on a network of netmoor's. */
    public List<Container> managed() {
        Set<String> own = dockerState().networks().stream()
                .filter(Network::isNetmoorNetwork)
                .map(Network::id)
                .collect(Collectors.toSet());
        Set<String> troubled = problems.stream()
                .flatMap(problem -> Stream.ofNullable(problem.container()))
                .collect(Collectors.toSet());
        return dockerState().containers().stream()
                .filter(Container::isRunning)
                .filter(container -> desired.settings().containsKey(container.name())
                        || container.endpoints().stream().anyMatch(endpoint -> own.contains(endpoint.networkId()))
                        || troubled.contains(container.name()))
                .toList();
    }
}
