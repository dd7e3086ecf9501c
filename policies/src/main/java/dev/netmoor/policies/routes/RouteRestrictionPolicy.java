package dev.netmoor.policies.routes;

import com.google.common.collect.SetMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.firewall.UnclaimedPorts;
import dev.netmoor.policies.links.Links;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.stream.Stream;

/**
 * States what the kernel must hold so that one container cannot evade its {@code routes}. It is independent of
 * {@link RoutesPolicy}, so that the container is cut off if that policy fails.
 *
 * @param unclaimed the bridge ports that no container is known to own
 */
public record RouteRestrictionPolicy(RoutingTable table, List<BridgePort> unclaimed) implements Policy {

    public static void select(Topology topology, Links links, Selection selection) {
        List<ResolvedContainer> containers = topology.withSetting(Key.ROUTES);
        if (!containers.isEmpty()) {
            SetMultimap<IpAddress, IpAddress> joined = links.joinedAddresses();
            List<BridgePort> unclaimed = UnclaimedPorts.on(topology.inventory().host());
            selection.addForEach(
                    containers,
                    container -> new RouteRestrictionPolicy(RoutingTable.of(container, topology, joined), unclaimed));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        ResolvedContainer container = table.container();
        List<DesiredResource> drops = table.drops();
        if (container.hasOwnNamespace() && !drops.isEmpty()) {
            List<Resource> needs = Stream.concat(
                            drops.stream().map(DesiredResource::resource),
                            table.routedDevices().stream().map(ContainerBridge::new))
                    .distinct()
                    .toList();
            output.require(new Restriction(drops.get(0).provenance(), needs, container.cutoffs()));
        }
        table.routes().stream()
                .filter(route -> route.exit() != ResolvedRoute.Exit.HOST)
                .findFirst()
                .ifPresent(route -> UnclaimedPorts.mayHide(container, unclaimed)
                        .forEach(ports -> ports.close(Direction.OUTBOUND, container.provenance(route.item()), output)));
    }
}
