package dev.netmoor.policies;

import dev.netmoor.model.Memo;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Settings;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Computes what should exist. The same inventory always gives the same answer. */
public final class Policies {
    /** How the cause starts in each problem about a peer that is absent. */
    static final String NO_SUCH_PEER = "no running container is ";

    private Policies() {}

    /** Gives the answers of {@link #desire}, sooner for an inventory that is much like the last. Not thread-safe. */
    public static Function<Inventory, Desired> remembering() {
        Memory memory = Memory.blank();
        return inventory -> desire(inventory, true, memory);
    }

    public static Desired desire(Inventory inventory) {
        return desire(inventory, true, Memory.blank());
    }

    /** For a single pass, after which nobody stays to answer queries. */
    public static Desired desireWithoutDaemon(Inventory inventory) {
        return desire(inventory, false, Memory.blank());
    }

    private static Desired desire(Inventory inventory, boolean daemonRuns, Memory memory) {
        return new Pipeline(inventory, memory).run(daemonRuns);
    }

    /** Docker's containers and networks, with those networks and endpoints that only netmoor knows of. */
    public static Engine engineOf(Inventory inventory) {
        return Roster.of(inventory).inventory().engine();
    }

    /** With only the variables that it shares. No other value is ever needed. */
    public static Container withSharedVariablesOnly(Container container, Settings settings) {
        return container.withEnvironment(VariablesPolicy.shared(container, settings));
    }

    /** Which of {@code allow} and {@code egress} some container has that does not run. */
    public static Set<Key> guardsOfStopped(Inventory inventory) {
        SettingSources sources = new SettingSources(inventory, new Wishes(), new Memo<>());
        return inventory.engine().containers().stream()
                .filter(container -> !container.isRunning())
                .map(sources::memberOf)
                .flatMap(member -> Stream.of(Key.ALLOW, Key.EGRESS)
                        .filter(key -> member.settings().originOf(key).isPresent()))
                .collect(Collectors.toSet());
    }
}
