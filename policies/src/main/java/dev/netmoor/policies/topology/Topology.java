package dev.netmoor.policies.topology;

import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.cluster.membership.Membership;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The running containers, networks and services, indexed for lookups. It is immutable, and safe for any thread. */
public final class Topology {
    private final Inventory inventory;
    private final List<ResolvedContainer> localContainers;
    private final List<ResolvedContainer> allContainers;
    private final List<RemoteNode> remoteNodes;
    private final List<ResolvedContainer> withSettings = new ArrayList<>();
    private final ListMultimap<Key, ResolvedContainer> byKey =
            MultimapBuilder.enumKeys(Key.class).arrayListValues().build();
    private final Map<String, ResolvedContainer> byIdOrName;
    private final Peers peers;

    /**
     * @param inventory with netmoor's own networks and endpoints added to Docker's
     * @param allContainers the local containers, followed by those of other hosts
     */
    public Topology(
            Inventory inventory,
            List<ResolvedContainer> localContainers,
            List<ResolvedContainer> allContainers,
            List<RemoteNode> remoteNodes,
            List<Service> services) {
        this.inventory = inventory;
        this.localContainers = localContainers;
        this.allContainers = allContainers;
        this.remoteNodes = remoteNodes;
        this.peers = new Peers(allContainers, services);
        this.byIdOrName = Maps.newHashMapWithExpectedSize(allContainers.size() + localContainers.size());
        allContainers.forEach(container -> byIdOrName.putIfAbsent(container.name(), container));
        for (ResolvedContainer container : localContainers) {
            byIdOrName.put(container.docker().id(), container);
            if (!container.settings().isEmpty()) {
                withSettings.add(container);
                for (Key key : container.keys()) {
                    byKey.put(key, container);
                }
            }
        }
    }

    public Inventory inventory() {
        return inventory;
    }

    public Peers peers() {
        return peers;
    }

    /** Returns nothing if the policy file has no cluster. */
    public Optional<Membership> membership() {
        return Membership.of(inventory);
    }

    /** The containers of this host, in order of name. */
    public List<ResolvedContainer> localContainers() {
        return localContainers;
    }

    /** Also has the containers of other hosts. Those can be peers, but netmoor configures nothing in them. */
    public List<ResolvedContainer> allContainers() {
        return allContainers;
    }

    public List<ResolvedContainer> localContainers(Predicate<ResolvedContainer> condition) {
        return localContainers.stream().filter(condition).toList();
    }

    public List<RemoteNode> remoteNodes() {
        return remoteNodes;
    }

    public List<ResolvedContainer> withAnySetting() {
        return Collections.unmodifiableList(withSettings);
    }

    /** The local containers that have a setting with one of these keys, in order of name. */
    public List<ResolvedContainer> withSetting(Key... keys) {
        List<Key> used = Stream.of(keys).filter(byKey::containsKey).toList();
        if (used.size() <= 1) {
            return used.isEmpty() ? List.of() : Collections.unmodifiableList(byKey.get(used.get(0)));
        }
        Comparator<ResolvedContainer> byName = Comparator.comparing(ResolvedContainer::docker, DockerState.BY_NAME);
        List<ResolvedContainer> found = new ArrayList<>();
        for (ResolvedContainer container : Iterables.mergeSorted(Lists.transform(used, byKey::get), byName)) {
            if (found.isEmpty() || byName.compare(found.get(found.size() - 1), container) != 0) {
                found.add(container);
            }
        }
        return Collections.unmodifiableList(found);
    }

    public Optional<ResolvedContainer> named(String nameOrId) {
        return Optional.ofNullable(byIdOrName.get(nameOrId));
    }

    /**
     * Says why an address cannot be a floating IP or a virtual IP, if it cannot. Forwarding one of the host's own
     * addresses would lock its operator out.
     */
    public Optional<String> whyInUse(IpAddress address) {
        if (inventory.host().has(address)) {
            return Optional.of("is the host's own address");
        }
        return inventory.docker().networks().stream()
                .filter(network ->
                        network.isRoutedByHost() && network.reach().stream().anyMatch(block -> block.contains(address)))
                .findFirst()
                .map(network -> "lies in the network " + network.name());
    }
}
