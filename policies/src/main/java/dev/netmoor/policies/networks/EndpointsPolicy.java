package dev.netmoor.policies.networks;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.addresses.Macs;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** The host's side of one container's endpoints on netmoor's networks. */
public record EndpointsPolicy(String container, List<NetmoorEndpoint> endpoints) implements Policy {
    public static void select(Topology topology, Selection selection) {
        NetmoorEndpoint.select(
                topology, selection, (container, endpoints) -> new EndpointsPolicy(container.name(), endpoints));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        endpoints.forEach(each -> add(each.endpoint(), each.veth(), each.uplink(), output));
    }

    private void add(Endpoint endpoint, VethId veth, Uplink uplink, PolicyOutput output) {
        Network network = uplink.network();
        Provenance provenance = Provenance.ofNetwork(container, network);
        if (!uplink.config().type().isStacked()) {
            output.addOnHost(
                    new Device(veth.hostEnd(), "veth", Macs.of(veth), uplink.mtu(), true, network.bridge(), null, null),
                    provenance);
        } else if (endpoint.stage() != Endpoint.Stage.PRESENT) {
            DesiredResource.Mode mode = endpoint.stage() == Endpoint.Stage.OFFERED
                    ? DesiredResource.Mode.ENSURE
                    : DesiredResource.Mode.KEEP;
            output.add(
                    Scope.HOST,
                    new DesiredResource(uplink.childDevice(veth.parked(), endpoint.mac(), false), provenance, mode));
        }
        if (network.is(DriverConfig.Type.ROUTED)) {
            addRouted(network, endpoint, provenance, output);
        }
        // A parent device cannot reach its macvlan or ipvlan children, so the host uses a child device of its own.
        for (IpAddress hostAddress : uplink.config().hostAddresses()) {
            endpoint.address(hostAddress.family())
                    .ifPresent(address -> output.addOnHost(
                            Route.onLink(Cidr.of(address), uplink.config().device(network.id())), provenance));
        }
    }

    private static void addRouted(Network network, Endpoint endpoint, Provenance provenance, PolicyOutput output) {
        String device = endpoint.vethId().hostEnd();
        NetworkPolicy.addIsolationAndNat(network, device, provenance, output);
        network.reach().forEach(block -> output.addOnHost(new DeviceSubnet(device, block), provenance));
        for (Family family : Family.values()) {
            output.addOnHost(new IsolationRule(device, family, IsolationRule.Side.SOURCE), provenance);
        }
        for (IpAddress address : endpoint.addresses()) {
            int prefixLength = address.family() == Family.IPV4 ? 32 : 64;
            output.addOnHost(new Address(device, network.gatewayFor(address).orElseThrow(), prefixLength), provenance);
            output.addOnHost(Route.onLink(Cidr.of(address), device), provenance);
        }
    }
}
