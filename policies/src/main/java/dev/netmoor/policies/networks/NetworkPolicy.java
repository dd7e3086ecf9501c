package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.cluster.SharedSubnet;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.addresses.Macs;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The host's side of one of netmoor's networks.
 *
 * @param node this host's name in its cluster, or null without a cluster
 */
public record NetworkPolicy(Uplink uplink, @Nullable String node) implements Policy {
    public static void select(Topology topology, Selection selection) {
        String node = topology.membership().map(Membership::name).orElse(null);
        for (Network network : topology.inventory().docker().networks()) {
            if (network.isNetmoorNetwork()) {
                selection.add(
                        network.name() + " " + network.id(),
                        new NetworkPolicy(Uplink.of(network, topology.inventory()), node));
            }
        }
    }

    /** Isolates and masquerades what is behind one device of the network: its bridge, or a routed container's veth. */
    static void addIsolationAndNat(Network network, String device, Provenance provenance, PolicyOutput output) {
        for (Family family : Family.values()) {
            IsolationRule.around(network.internal(), network.icc(), device, family)
                    .forEach(rule -> output.addOnHost(rule, provenance));
        }
        network.blocks().stream()
                .filter(block -> !network.internal() && network.masqueraded().contains(block.family()))
                .forEach(block -> output.addOnHost(new Masquerade(device, block), provenance));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Network network = uplink.network();
        Provenance provenance = Provenance.ofNetwork(null, network);
        String device = uplink.config().device(network.id());
        if (network.span() != null) {
            addSharedSubnets(network, provenance, output);
        }
        switch (uplink.config().type()) {
            case BRIDGE, OVERLAY -> addBridge(network, device, provenance, output);
            case ROUTED ->
                network.blocks()
                        .forEach(block -> output.addOnHost(Route.dropRoute(Route.Type.BLACKHOLE, block), provenance));
            case MACVLAN, IPVLAN -> addParentAndHostDevice(device, provenance, output);
            case NEUTRON -> {} // Neutron's agent makes the bridge.
        }
    }

    /** Traffic for a node without a route must not leave by the default route, least of all if it should be encrypted. */
    private static void addSharedSubnets(Network network, Provenance provenance, PolicyOutput output) {
        for (Cidr subnet : network.reach()) {
            output.addOnHost(new SharedSubnet(subnet), provenance);
            if (!network.is(DriverConfig.Type.OVERLAY)) {
                output.addOnHost(Route.dropRoute(Route.Type.BLACKHOLE, subnet), provenance);
            }
            if (network.is(DriverConfig.Type.BRIDGE)) {
                output.addOnHost(new DeviceSubnet(requireNonNull(network.bridge()), subnet), provenance);
            }
        }
    }

    private void addBridge(Network network, String bridge, Provenance provenance, PolicyOutput output) {
        output.addOnHost(
                new Device(bridge, "bridge", HostMacs.ofBridge(network, node), uplink.mtu(), true, null, null, null),
                provenance);
        for (Network.Subnet subnet : network.subnets()) {
            output.addOnHost(
                    new Address(bridge, subnet.gatewayOrFirst(), subnet.block().length()), provenance);
            output.add(
                    Scope.HOST,
                    new DesiredResource(Route.onLink(subnet.block(), bridge), provenance, DesiredResource.Mode.YIELD));
        }
        addIsolationAndNat(network, bridge, provenance, output);
        if (!network.icc()) {
            Stream.of(DeviceOption.Option.NF_CALL_IPTABLES, DeviceOption.Option.NF_CALL_IP6TABLES)
                    .forEach(option -> output.addOnHost(new DeviceOption(bridge, option, true), provenance));
        }
    }

    private void addParentAndHostDevice(String device, Provenance provenance, PolicyOutput output) {
        if (uplink.lacksParent()) {
            output.report(provenance.error(
                    ProblemCode.DEVICE_ABSENT,
                    "there is no device " + uplink.parent(),
                    "make it, or name another parent"));
            return;
        }
        uplink.parentToCreate().ifPresent(parent -> output.addOnHost(parent, provenance));
        List<IpAddress> hostAddresses = uplink.config().hostAddresses();
        for (IpAddress address : hostAddresses) {
            output.addOnHost(uplink.childDevice(device, Macs.of(hostAddresses), true), provenance);
            output.addOnHost(new Address(device, address, address.family().bits()), provenance);
        }
    }
}
