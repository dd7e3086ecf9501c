package dev.netmoor.policies.ports;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;

/** The resources that every kind of DNAT to a container needs besides its own element. */
public final class DnatSupport {
    private DnatSupport() {}

    /** Lets the host reach the target through 127.0.0.1, if the host address covers that. */
    public static void addLoopback(
            IpAddress hostAddress, EndpointAddress target, Provenance provenance, PolicyOutput output) {
        if (hostAddress.family() == Family.IPV4 && (hostAddress.isAny() || hostAddress.isLoopback())) {
            for (String device : target.hostDevices()) {
                output.addOnHost(new LoopbackGuard(device), provenance);
                output.addOnHost(new DeviceOption(device, DeviceOption.Option.ROUTE_LOCALNET, true), provenance);
            }
        }
    }

    /** Replies must pass the host to be translated back, including those to a neighbor or to the container itself. */
    public static void addReturnPath(
            ResolvedContainer server, EndpointAddress target, Provenance provenance, PolicyOutput output) {
        for (EndpointAddress address : server.routableAddresses()) {
            if (address.family() == target.family()) {
                address.hostDevices().forEach(device -> output.addOnHost(new Hairpin(device, target.ip()), provenance));
                if (address.network().is(DriverConfig.Type.ROUTED)
                        && !address.network().equals(target.network())) {
                    masqueradeClientsOn(address.network(), target.ip(), provenance, output);
                }
            }
        }
        admitAnnouncements(target, provenance, output);
        // With br_netfilter, what a container sends to itself is bridged after DNAT, and not routed.
        for (BridgePort port : server.portsOn(target.network())) {
            output.addOnHost(new DeviceOption(port.name(), DeviceOption.Option.HAIRPIN, true), provenance);
        }
    }

    /**
     * With icc off, Docker drops the advertisement in which a restarted neighbor announces its new MAC address. The target
     * would send its replies to the old one for half a minute.
     */
    private static void admitAnnouncements(EndpointAddress target, Provenance provenance, PolicyOutput output) {
        Network network = target.network();
        if (target.family() == Family.IPV6 && !network.icc() && !network.isNetmoorNetwork()) {
            target.hostDevices()
                    .forEach(bridge -> output.addOnHost(new Hairpin(bridge, IpAddress.ALL_NODES), provenance));
        }
    }

    /** The server's replies to these clients would leave by the routed network, which accepts only its address there. */
    private static void masqueradeClientsOn(
            Network routed, IpAddress target, Provenance provenance, PolicyOutput output) {
        routed.reach().stream()
                .filter(block -> block.family() == target.family())
                .forEach(block -> output.addOnHost(new InboundMasquerade(target, AddressRange.of(block)), provenance));
    }
}
