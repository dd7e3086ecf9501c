package dev.netmoor.policies.networks;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.FirewalldFacts;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.networks.ZoneBinding;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Binds the devices of one netmoor network to a zone, because firewalld forwards nothing from a device without one. */
public record FirewalldPolicy(String network, List<String> devices, FirewalldFacts firewalld) implements Policy {
    public static void select(Topology topology, Selection selection) {
        FirewalldFacts firewalld = topology.inventory().host().firewalld();
        if (firewalld == null) {
            return;
        }
        for (Network network : topology.inventory().docker().networks()) {
            List<String> devices = devicesOf(network);
            if (!devices.isEmpty()) {
                selection.add(
                        network.name() + " " + network.id(), new FirewalldPolicy(network.name(), devices, firewalld));
            }
        }
    }

    /**
     * Returns the devices of netmoor's on which the host receives the packets of a network's containers. One wildcard
     * covers the veths of all routed networks, so that the start of a container needs no call to firewalld.
     */
    public static List<String> devicesOf(Network network) {
        if (!network.isNetmoorNetwork() || !network.isRoutedByHost()) {
            return List.of();
        }
        // The tunnel of an overlay network is a port of its bridge.
        Stream<String> tunnel = network.span() == null || network.is(DriverConfig.Type.OVERLAY)
                ? Stream.empty()
                : TunnelDevices.tunnelOf(network).stream();
        return Stream.concat(Stream.of(Objects.requireNonNullElse(network.bridge(), VethId.ANY_HOST_END)), tunnel)
                .toList();
    }

    @Override
    public void evaluate(PolicyOutput output) {
        // A problem that had the network as its source would keep containers from starting on that network.
        Provenance provenance = Provenance.of(null, "firewalld, for network " + network);
        ErrorDetail obstacle = firewalld.obstacle();
        if (obstacle != null) {
            output.report(provenance.error(ProblemCode.READ_FAILED, obstacle.cause(), obstacle.cure()));
        }
        DesiredResource.Mode mode =
                firewalld.zone() == null || obstacle != null ? DesiredResource.Mode.KEEP : DesiredResource.Mode.YIELD;
        String zone = Objects.requireNonNullElse(firewalld.zone(), FirewalldFacts.DOCKER_ZONE);
        devices.forEach(
                device -> output.add(Scope.HOST, new DesiredResource(new ZoneBinding(device, zone), provenance, mode)));
    }
}
