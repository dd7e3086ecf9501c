package dev.netmoor.policies.explain;

import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.policies.topology.EndpointAddress;
import java.util.List;
import java.util.Optional;

/** Decides what Docker's rule against packets that are routed straight to a container drops. */
record DirectRouting(TracedHost host, Family family) {
    /** From this version on, Docker drops what is routed straight to a container, published or not. */
    private static final int FIRST_TO_DROP_DIRECT_ROUTING = 28;

    /** Of all that a container sends, netmoor can tell only a TCP request from a reply to a published port. */
    Optional<Decision> dropOfRequest(EndpointAddress from, EndpointAddress to, Traffic traffic) {
        return traffic.firstProtocol() == Protocol.TCP.number()
                ? dropOfRoute(from.hostDevices(), to)
                : dropOfReply(from, to);
    }

    /** In iptables, netmoor lets the replies of a container that publishes a port past that rule. */
    Optional<Decision> dropOfReply(EndpointAddress from, EndpointAddress to) {
        List<String> devices = from.hostDevices();
        boolean marked = host.obstacles().bridgeOf(to).isEmpty()
                && devices.stream()
                        .anyMatch(device -> host.first(Hairpin.class, new Hairpin(device, from.ip())::equals)
                                .isPresent());
        return marked ? Optional.empty() : dropOfRoute(devices, to);
    }

    /** Docker's rule against direct routing comes before its filter, and drops replies too. */
    Optional<Decision> dropOfRoute(List<String> devices, EndpointAddress to) {
        Network network = to.network();
        Inventory inventory = host.topology().inventory();
        boolean drops = host.obstacles()
                .bridgeOf(to)
                .map(bridge -> bridge.dropsDirectFrom(devices))
                .orElseGet(() -> !network.isNetmoorNetwork()
                        && !network.internal()
                        && inventory.docker().majorVersion() >= FIRST_TO_DROP_DIRECT_ROUTING
                        && !inventory.host().lacks(family, DockerRule.Part.ISOLATION)
                        && !inventory
                                .host()
                                .dockerRules()
                                .contains(new DockerRule(family, DockerRule.Part.OPEN_TO_DIRECT_ROUTING))
                        && network.gatewayModes().in(family, inventory.docker()) == GatewayModes.Mode.NAT
                        && devices.stream()
                                .noneMatch(device -> device.equals(network.bridge())
                                        || network.gatewayModes()
                                                .trustedDevices()
                                                .contains(device)));
        return drops
                ? Optional.of(Decision.ofDocker(
                        false,
                        "it drops what is routed straight to a container on the network " + network.name()
                                + ", replies included; only published ports lead in"))
                : Optional.empty();
    }
}
