package dev.netmoor.policies.finish;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.tables.BridgeSubnet;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import dev.netmoor.model.resource.tables.IptablesAccept;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.merge.Contribution;
import dev.netmoor.policies.merge.Owner;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Adds what the nftables elements of the other policies need: netmoor's tables, a description of the networks, and an
 * accept rule in Docker's iptables chains.
 *
 * @param docker without the containers
 */
public record RequiredTablesPolicy(
        Map<Resource, Provenance> rules,
        Map<Family, Provenance> acceptedFamilies,
        List<String> routedDevices,
        DockerState docker,
        HostFacts host)
        implements Policy {
    private static final int USUAL_GROUP_SIZE = 16;

    public static void select(
            Topology topology, List<Contribution> contributions, PolicyCache cache, Selection selection) {
        TableNeeds needs = new TableNeeds();
        // A group ends where an owner's name says so, which keeps the other groups as they were when one owner comes or
        // goes.
        int start = 0;
        for (int end = 1; end <= contributions.size(); end++) {
            Owner last = contributions.get(end - 1).owner();
            if (end == contributions.size() || last.hashCode() % USUAL_GROUP_SIZE == 0) {
                needs.addAll(cache.get(last, new TableNeeds.Finder(List.copyOf(contributions.subList(start, end)))));
                start = end;
            }
        }
        ExpectedRestrictions.in(topology.inventory())
                .forEach(feature -> needs.addRestriction(feature, ExpectedRestrictions.PROVENANCE));
        DockerState docker = topology.inventory().docker();
        selection.addForHost(new RequiredTablesPolicy(
                needs.rules,
                needs.acceptedFamilies,
                needs.routedDevices,
                new DockerState(docker.version(), List.of(), docker.networks()),
                topology.inventory().host().with(List.of(), List.of())));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        acceptedFamilies.forEach((family, provenance) -> acceptMarkedPackets(family, provenance, output));
        // The map's order depends on which policy came first, and is no part of the cache's key.
        rules.entrySet().stream()
                .sorted(Comparator.comparing(rule -> rule.getKey().toString()))
                .forEach(rule -> output.addOnHost(rule.getKey(), rule.getValue()));
        Provenance provenance = rules.get(new Ruleset(Ruleset.Table.INET, true));
        if (provenance != null) {
            routedDevices.forEach(device -> output.addOnHost(new ContainerBridge(device), provenance));
            Cidr.outermost(docker.bridgedSubnets())
                    .forEach(block -> output.addOnHost(new ContainerSubnet(block), provenance));
            docker.networks().forEach(network -> describeBridge(network, output));
        }
    }

    /** The bridge has a provenance of its own. If nftables refuses its name, no container on another network is at fault. */
    private void describeBridge(Network network, PolicyOutput output) {
        String bridge = network.bridge();
        if (bridge != null) {
            Provenance provenance = Provenance.ofNetwork(null, network);
            output.addOnHost(new ContainerBridge(bridge), provenance);
            network.blocks().stream()
                    .filter(block -> !network.isNetmoorNetwork() && hostLacksAddress(network, bridge, block))
                    .forEach(block -> output.addOnHost(new BridgeSubnet(bridge, block), provenance));
        }
    }

    /** The gateway mode {@code isolated} says so in advance. The option {@code inhibit_ipv4} shows only on the bridge. */
    private boolean hostLacksAddress(Network network, String bridge, Cidr block) {
        return network.gatewayModes().in(block.family(), docker) == GatewayModes.Mode.ISOLATED
                || (host.devices().stream().anyMatch(device -> device.name().equals(bridge))
                        && host.addresses().stream()
                                .noneMatch(own -> own.device().equals(bridge) && block.contains(own.address())));
    }

    private void acceptMarkedPackets(Family family, Provenance provenance, PolicyOutput output) {
        // A flush can leave FORWARD with a policy of DROP, and without its jump to DOCKER-USER.
        Chain.Name filter = host.dockerRules().contains(new DockerRule(family, DockerRule.Part.USER_CHAIN))
                ? Chain.Name.DOCKER_USER
                : Chain.Name.FORWARD;
        Stream.of(Chain.Name.DOCKER_USER, filter, Chain.Name.DOCKER_ISOLATION, Chain.Name.RAW_PREROUTING)
                .map(name -> new Chain(family, name))
                .filter(host.chains()::contains) // A chain that does not exist drops nothing.
                .forEach(chain -> output.addOnHost(new IptablesAccept(chain, true), provenance));
    }
}
