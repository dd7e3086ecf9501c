package dev.netmoor.reconciler.dryrun.compose;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.compose.ComposeProject;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Assigns addresses to new containers: the static ones from the file, and placeholders for the rest. */
final class SimulatedIpam {
    private final SimulationContext context;
    private final ProjectNetworks networks;
    private final Map<List<Object>, String> holders = new HashMap<>();
    private final Multiset<List<Object>> assignedCounts = HashMultiset.create();

    SimulatedIpam(SimulationContext context, ProjectNetworks networks, Collection<Container> staying) {
        this.context = context;
        this.networks = networks;
        for (Container container : staying) {
            container
                    .endpoints()
                    .forEach(endpoint -> endpoint.addresses()
                            .forEach(address -> assign(endpoint.networkId(), address, container.name())));
        }
    }

    List<Endpoint> endpointsOf(Replica replica) {
        return replica.attachments().stream()
                .map(attachment -> Endpoint.of(
                        attachment.network().id(),
                        null,
                        Replica.familiesOf(attachment.network()).stream()
                                .map(family -> addressOf(replica, attachment, family))
                                .toList()))
                .filter(endpoint -> !endpoint.addresses().isEmpty())
                .toList();
    }

    private IpAddress addressOf(Replica replica, Replica.Attachment attachment, Family family) {
        Network network = attachment.network();
        List<Cidr> subnets = network.subnets().stream()
                .map(Network.Subnet::block)
                .filter(block -> block.family() == family)
                .toList();
        IpAddress address = attachment.fixed().stream()
                .filter(fixed -> fixed.value().family() == family && isFree(replica, network, subnets, fixed))
                .map(ComposeProject.Located::value)
                .findFirst()
                .orElseGet(() -> context.placeholders()
                        .address(
                                subnets.get(0),
                                replica.name() + (replica.attachments().size() > 1 ? " on " + network.name() : "")));
        if (subnets.stream().noneMatch(subnet -> subnet.contains(address))
                && attachment.fixed().isEmpty()
                && isFull(network, subnets)) {
            context.error(
                    ProblemCode.ADDRESS_UNAVAILABLE,
                    replica.name(),
                    replica.service().place(),
                    "the network " + network.name() + " has no address left",
                    "give it a larger subnet");
        }
        assign(network.id(), address, replica.name());
        return address;
    }

    private void assign(String network, IpAddress address, String container) {
        if (holders.put(List.of(network, address), container) == null) {
            assignedCounts.add(List.of(network, address.family()));
        }
    }

    /** Containers cannot use a subnet's first address, last address or gateway. */
    private boolean isFull(Network network, List<Cidr> subnets) {
        double room = subnets.stream()
                .mapToDouble(subnet -> Math.pow(2, subnet.family().bits() - subnet.length()) - 3)
                .sum();
        return assignedCounts.count(List.of(network.id(), subnets.get(0).family())) >= room;
    }

    private boolean isFree(
            Replica replica, Network network, List<Cidr> subnets, ComposeProject.Located<IpAddress> fixed) {
        IpAddress address = fixed.value();
        String holder = holders.get(List.of(network.id(), address));
        if (holder != null) {
            context.error(
                    ProblemCode.ADDRESS_IN_USE,
                    replica.name(),
                    fixed.place(),
                    holder + " has the address " + address + " on " + network.name(),
                    "choose another");
        } else if (subnets.stream().noneMatch(subnet -> subnet.contains(address)) && !networks.isAssumed(network)) {
            context.error(
                    ProblemCode.ADDRESS_UNAVAILABLE,
                    replica.name(),
                    fixed.place(),
                    address + " is in no subnet of the network " + network.name(),
                    "add a subnet that contains it to the network's ipam, or choose another address");
        }
        return holder == null;
    }
}
