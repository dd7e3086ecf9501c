package dev.netmoor.policies.cluster;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.ports.FloatingIps;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code cluster.bgp}: the configuration file of BIRD.
 *
 * @param routerId null while the host has no address in the cluster
 * @param announced this host's blocks, the addresses that have moved to it, and its floating IPs
 * @param accepted the subnets of which BIRD takes routes from its neighbors
 */
public record BgpPolicy(
        ClusterConfig.Bgp bgp,
        @Nullable IpAddress routerId,
        Set<Cidr> announced,
        List<Cidr> accepted,
        Provenance provenance)
        implements Policy {
    public static void select(Topology topology, FloatingIps floatingIps, Selection selection) {
        Membership membership = topology.membership().orElse(null);
        if (membership == null || membership.settings().bgp() == null) {
            return;
        }
        IpAddress routerId = membership.addresses().stream()
                .findFirst()
                .map(Address::address)
                .orElse(null);
        Set<Cidr> announced = new HashSet<>();
        List<Cidr> accepted = new ArrayList<>();
        for (Network network : topology.inventory().docker().networks()) {
            ClusterSpan span = network.span();
            if (span != null && span.encapsulation() == ClusterSpan.Encapsulation.BGP) {
                accepted.addAll(span.subnets());
                if (membership.ownsBlocksOf(network) && !network.is(DriverConfig.Type.OVERLAY)) {
                    announced.addAll(network.ownBlocks());
                    movedAddresses(topology, network).forEach(announced::add);
                }
            }
        }
        floatingIps.held().forEach(floating -> announced.add(Cidr.of(floating.address())));
        selection.addForHost(
                new BgpPolicy(membership.settings().bgp(), routerId, announced, accepted, membership.provenance()));
    }

    private static Stream<Cidr> movedAddresses(Topology topology, Network network) {
        return topology.localContainers().stream()
                .flatMap(container -> container.routableAddresses().stream())
                .filter(address -> address.network().equals(network))
                .map(EndpointAddress::ip)
                .filter(ip -> network.ownBlocks().stream().noneMatch(block -> block.contains(ip)))
                .map(Cidr::of);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        if (routerId == null) {
            output.add(
                    Scope.HOST,
                    new DesiredResource(
                            new RenderedFile(bgp.config(), "", null), provenance, DesiredResource.Mode.KEEP));
            return;
        }
        String text = BirdConfig.of(bgp, routerId, announced, accepted);
        output.addOnHost(
                RenderedFile.of(bgp.config(), new RenderedFile.Delivery(text, null, List.of(), bgp.socket())),
                provenance);
    }
}
