package dev.netmoor.policies.firewall.closed;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The directions that {@code host.firewall} closes, each with the provenance of its line. */
public record ClosedDirections(Map<Direction, Provenance> closed) {
    public static ClosedDirections of(Topology topology) {
        Map<Direction, Provenance> closed = new EnumMap<>(Direction.class);
        for (Direction direction : Direction.values()) {
            topology.inventory()
                    .policy()
                    .host()
                    .placeThatCloses(direction)
                    .ifPresent(place -> closed.put(
                            direction, Provenance.inPolicy(place, ProblemSource.Type.HOST, direction.toString())));
        }
        return new ClosedDirections(closed);
    }

    /** Returns the directions that are closed for this container, because its user has given it no rules for them. */
    Map<Direction, Provenance> applyingTo(ResolvedContainer container) {
        return Maps.transformValues(
                Maps.filterKeys(closed, direction -> !container.settings().isStatedByUser(Key.firewallFor(direction))),
                provenance -> provenance.forContainer(container.name()));
    }

    /** Returns the ports that Docker publishes for this container on addresses that other machines can reach. */
    static List<Container.DockerPort> publicPortsOf(ResolvedContainer container) {
        return container.docker().dockerPorts().stream()
                .filter(port -> !port.binding().address().isLoopback())
                .toList();
    }
}
