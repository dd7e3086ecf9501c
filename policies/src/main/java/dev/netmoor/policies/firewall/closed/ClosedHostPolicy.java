package dev.netmoor.policies.firewall.closed;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.firewall.ForeignBridge;
import dev.netmoor.model.resource.firewall.HostDefaultDeny;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The part of {@code host.firewall} that needs no knowledge of containers, and so holds for those that start later. */
public record ClosedHostPolicy(ClosedDirections directions, List<String> foreignBridges) implements Policy {
    /** A bridge with such a name is Docker's, even before Docker lists its network. */
    private static final Pattern DOCKERS_NAMES = Pattern.compile("docker0|docker_gwbridge|br-[0-9a-f]{12}");

    public static void select(Topology topology, Selection selection) {
        ClosedDirections directions = ClosedDirections.of(topology);
        if (directions.closed().isEmpty()) {
            return;
        }
        Set<String> ofNetworks = topology.inventory().docker().networks().stream()
                .flatMap(network -> Stream.ofNullable(network.bridge()))
                .collect(Collectors.toSet());
        selection.addForHost(new ClosedHostPolicy(
                directions,
                topology.inventory().host().devices().stream()
                        .filter(device -> device.type().equals("bridge"))
                        .map(Device::name)
                        .filter(name -> !ofNetworks.contains(name)
                                && !DOCKERS_NAMES.matcher(name).matches())
                        .toList()));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        directions.closed().forEach((direction, provenance) -> {
            Stream.of(Family.values())
                    .forEach(family -> output.addOnHost(new HostDefaultDeny(direction, family), provenance));
            foreignBridges.forEach(bridge -> output.addOnHost(new ForeignBridge(bridge), provenance));
            if (direction == Direction.INBOUND) {
                // This table keeps docker-proxy from the containers that netmoor has not seen, even while it has no
                // element.
                output.addOnHost(new Ruleset(Ruleset.Table.BRIDGE, true), provenance);
            }
        });
    }
}
