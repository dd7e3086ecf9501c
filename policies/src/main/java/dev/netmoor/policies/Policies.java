package dev.netmoor.policies;

import dev.netmoor.model.collect.Memo;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.links.LinkEnvPolicy;
import dev.netmoor.policies.resolve.SettingSources;
import dev.netmoor.policies.topology.Topology;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Computes what should exist. The same inventory always gives the same answer. */
public final class Policies {
    /** How the cause starts in each problem about a peer that is absent. */
    public static final String NO_SUCH_PEER = "no running container is ";

    private Policies() {}

    /** Gives the answers of {@link #evaluate}, sooner for an inventory that is much like the last. Not thread-safe. */
    public static Function<Inventory, Desired> cached() {
        PolicyCache memory = PolicyCache.blank();
        return inventory -> evaluate(inventory, true, memory);
    }

    public static Desired evaluate(Inventory inventory) {
        return evaluate(inventory, true, PolicyCache.blank());
    }

    /** For a single pass, after which nobody stays to answer queries. */
    public static Desired evaluateWithoutDaemon(Inventory inventory) {
        return evaluate(inventory, false, PolicyCache.blank());
    }

    private static Desired evaluate(Inventory inventory, boolean daemonRuns, PolicyCache memory) {
        return new Pipeline(inventory, memory).run(daemonRuns);
    }

    /** Docker's containers and networks, with those networks and endpoints that only netmoor knows of. */
    public static DockerState dockerStateOf(Inventory inventory) {
        return Topology.of(inventory).inventory().docker();
    }

    /** With only the variables that it shares. No other value is ever needed. */
    public static Container withSharedVariablesOnly(Container container, Settings settings) {
        return container.withEnvironment(LinkEnvPolicy.shared(container, settings));
    }

    /** Which of {@code allow} and {@code egress} some container has that does not run. */
    public static Set<Key> guardsOfStopped(Inventory inventory) {
        SettingSources sources = new SettingSources(inventory, new PolicyOutput(), new Memo<>());
        return inventory.docker().containers().stream()
                .filter(container -> !container.isRunning())
                .map(sources::memberOf)
                .flatMap(member -> Stream.of(Key.ALLOW, Key.EGRESS)
                        .filter(key -> member.settings().originOf(key).isPresent()))
                .collect(Collectors.toSet());
    }
}
