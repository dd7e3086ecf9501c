package dev.netmoor.policies.resolve;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.cluster.membership.SubnetClaims;
import dev.netmoor.policies.topology.RemoteNode;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The first stage of the pipeline. A container counts once it has an address, so that all is ready when it starts. */
public final class TopologyResolver {
    /**
     * The topology, with what was given out while it was resolved.
     *
     * @param subnetClaims the records by which this host claims its name and its subnets in etcd
     * @param attachmentLeases the leases on the addresses that {@code networks} gave out
     */
    public record Resolution(Topology topology, List<ClusterRecord> subnetClaims, List<Lease> attachmentLeases) {}

    private TopologyResolver() {}

    /** Resolves an inventory for a lookup, which needs neither the problems nor a cache. */
    public static Topology resolve(Inventory inventory) {
        return resolve(inventory, new PolicyCache(), new Diagnostics()).topology();
    }

    public static Resolution resolve(Inventory given, PolicyCache cache, Diagnostics diagnostics) {
        SubnetClaims.Outcome subnets = SubnetClaims.of(given, diagnostics::report);
        Inventory narrowed = given.with(subnets.policy());
        Inventory merged = narrowed.with(NetworkMerger.of(narrowed, diagnostics::report));

        SettingSources sources = new SettingSources(merged, cache, diagnostics);
        Attachments.Outcome attached = Attachments.of(
                StaleContainerFilter.currentIn(merged.docker()).stream()
                        .map(sources::resolve)
                        .toList(),
                merged.with(given.policy()),
                diagnostics::report);
        List<ResolvedContainer> local = ConnectivityResolver.resolveAll(
                SharedNamespaces.moveSettingsToOwners(attached.containers(), given.liveChanges(), diagnostics::report),
                merged,
                cache);
        Inventory inventory = attached.leases().isEmpty() ? merged : withEndpointsOf(local, merged);

        List<RemoteNode> nodes = RemoteNodeResolver.resolveAll(inventory, cache);
        List<ResolvedContainer> all = RemoteNodeResolver.appendContainers(local, nodes);
        Topology topology = new Topology(inventory, local, all, nodes, ReplicaNumbering.of(all, inventory.leases()));
        return new Resolution(topology, subnets.claims(), attached.leases());
    }

    private static Inventory withEndpointsOf(List<ResolvedContainer> containers, Inventory inventory) {
        Map<String, ResolvedContainer> byId =
                Maps.uniqueIndex(containers, container -> container.docker().id());
        return inventory.with(inventory
                .docker()
                .withEach(container -> Optional.ofNullable(byId.get(container.id()))
                        .map(resolved -> container.with(resolved.docker().endpoints()))
                        .orElse(container)));
    }
}
