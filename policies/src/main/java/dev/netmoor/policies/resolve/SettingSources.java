package dev.netmoor.policies.resolve;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives each container its settings from labels, the policy file and live commands. */
public final class SettingSources {
    private final PolicyFile policy;
    private final Map<String, List<LiveChange>> liveChanges;
    private final Set<String> publishingNetworks;
    private final PolicyCache cache;
    private final Diagnostics diagnostics;

    SettingSources(Inventory inventory, PolicyCache cache, Diagnostics diagnostics) {
        this.policy = inventory.policy();
        this.liveChanges = inventory.liveChanges().stream().collect(Collectors.groupingBy(LiveChange::container));
        this.publishingNetworks = inventory.docker().networks().stream()
                .filter(network -> network.isNetmoorNetwork() && network.isRoutedByHost() && !network.internal())
                .map(Network::id)
                .collect(Collectors.toSet());
        this.cache = cache;
        this.diagnostics = diagnostics;
    }

    /** Returns the settings of a container that need not be in the inventory. */
    public static Settings settingsOf(Container container, Inventory inventory) {
        return new SettingSources(inventory, new PolicyCache(), new Diagnostics())
                .resolve(container)
                .settings();
    }

    /** Returns those of {@code allow} and {@code egress} in whose direction some stopped container has a firewall. */
    public static Set<Key> firewallKeysOfStopped(Inventory inventory) {
        SettingSources sources = new SettingSources(inventory, new PolicyCache(), new Diagnostics());
        return inventory.docker().containers().stream()
                .filter(container -> !container.isRunning())
                .map(sources::resolve)
                .map(FirewallSettings::new)
                .flatMap(firewall -> Stream.of(Direction.values()).filter(firewall::drops))
                .map(Key::firewallFor)
                .collect(Collectors.toSet());
    }

    /** The origin of an item that a live command added. It names that command. */
    public static Origin originOfLive(Key key) {
        String command = switch (key) {
            case LINKS -> "link";
            case FLOATING_IP -> "float";
            case NETWORKS -> "attach";
            default -> key.toString();
        };
        return new Origin(Origin.Source.LIVE_COMMAND, "command netmoor " + command);
    }

    ResolvedContainer resolve(Container container) {
        SettingsResolver resolver = new SettingsResolver(
                container,
                liveChanges.getOrDefault(container.name(), List.of()),
                policy.containers(),
                policy.trustImageLabels(),
                !publishingNetworks.isEmpty()
                        && container.endpoints().stream()
                                .anyMatch(endpoint -> publishingNetworks.contains(endpoint.networkId())));
        try {
            SettingsResolver.Result result = cache.get(container.id(), resolver);
            for (Problem problem : result.problems()) {
                diagnostics.report(problem);
            }
            return result.container();
        } catch (RuntimeException bug) {
            diagnostics.reportBug(bug, List.of(Provenance.of(container.name(), "its settings")));
            // The settings that could not be read may hold a firewall, so the container is closed in both directions.
            return new ResolvedContainer(container, new Settings(List.of(), Set.of(Key.ALLOW, Key.EGRESS)));
        }
    }
}
