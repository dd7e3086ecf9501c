package dev.netmoor.policies.flows;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.Sysctl;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the bridges whose containers talk to each other without passing nftables, and so leave no flow. */
public final class UnseenNetworks {
    private UnseenNetworks() {}

    /** Returns the networks of these containers that br_netfilter does not filter in each of their families. */
    public static List<Network> of(List<Container> containers, DockerState docker, Observed host) {
        Set<String> joined = containers.stream()
                .flatMap(container -> container.endpoints().stream())
                .map(endpoint -> endpoint.networkId())
                .collect(Collectors.toSet());
        Set<Resource> switches = Stream.concat(host.ours().stream(), host.foreign().stream())
                .filter(resource -> resource instanceof DeviceOption || resource instanceof Sysctl)
                .collect(Collectors.toSet());
        return docker.networks().stream()
                .filter(network -> joined.contains(network.id()) && network.icc())
                .filter(network -> Stream.of(Family.values())
                        .filter(network::has)
                        .anyMatch(family -> isUnfilteredBridge(network, family, switches)))
                .toList();
    }

    private static boolean isUnfilteredBridge(Network network, Family family, Set<Resource> switches) {
        String bridge = network.bridge();
        DeviceOption.Option option =
                family == Family.IPV4 ? DeviceOption.Option.NF_CALL_IPTABLES : DeviceOption.Option.NF_CALL_IP6TABLES;
        return bridge != null
                && !switches.contains(new DeviceOption(bridge, option, true))
                && !switches.contains(Sysctl.filteringAllBridges(family));
    }
}
