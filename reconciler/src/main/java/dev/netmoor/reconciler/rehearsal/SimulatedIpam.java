package dev.netmoor.reconciler.rehearsal;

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

/** Gives new containers their addresses: those that the file fixes, and stand-ins for the rest. */
final class SimulatedIpam {
    private final SimulationContext stage;
    private final ProjectNetworks networks;
    private final Map<List<Object>, String> holders = new HashMap<>();
    private final Multiset<List<Object>> crowds = HashMultiset.create();

    SimulatedIpam(SimulationContext stage, ProjectNetworks networks, Collection<Container> staying) {
        this.stage = stage;
        this.networks = networks;
        for (Container container : staying) {
            container
                    .endpoints()
                    .forEach(endpoint -> endpoint.addresses()
                            .forEach(address -> seat(endpoint.networkId(), address, container.name())));
        }
    }

    List<Endpoint> endpointsOf(Replica replica) {
        return replica.seats().stream()
                .map(seat -> Endpoint.of(
                        seat.network().id(),
                        null,
                        Replica.familiesOf(seat.network()).stream()
                                .map(family -> addressOf(replica, seat, family))
                                .toList()))
                .filter(endpoint -> !endpoint.addresses().isEmpty())
                .toList();
    }

    private IpAddress addressOf(Replica replica, Replica.Seat seat, Family family) {
        Network network = seat.network();
        List<Cidr> subnets = network.subnets().stream()
                .map(Network.Subnet::block)
                .filter(block -> block.family() == family)
                .toList();
        IpAddress address = seat.fixed().stream()
                .filter(fixed -> fixed.value().family() == family && isFree(replica, network, subnets, fixed))
                .map(ComposeProject.Located::value)
                .findFirst()
                .orElseGet(() -> stage.standIns()
                        .address(
                                subnets.get(0),
                                replica.name() + (replica.seats().size() > 1 ? " on " + network.name() : "")));
        if (subnets.stream().noneMatch(subnet -> subnet.contains(address))
                && seat.fixed().isEmpty()
                && isFull(network, subnets)) {
            stage.error(
                    ProblemCode.ADDRESS_UNAVAILABLE,
                    replica.name(),
                    replica.service().place(),
                    "the network " + network.name() + " has no address left",
                    "give it a larger subnet");
        }
        seat(network.id(), address, replica.name());
        return address;
    }

    private void seat(String network, IpAddress address, String container) {
        if (holders.put(List.of(network, address), container) == null) {
            crowds.add(List.of(network, address.family()));
        }
    }

    /** A subnet's first and last addresses and its gateway are not for containers. */
    private boolean isFull(Network network, List<Cidr> subnets) {
        double room = subnets.stream()
                .mapToDouble(subnet -> Math.pow(2, subnet.family().bits() - subnet.length()) - 3)
                .sum();
        return crowds.count(List.of(network.id(), subnets.get(0).family())) >= room;
    }

    private boolean isFree(
            Replica replica, Network network, List<Cidr> subnets, ComposeProject.Located<IpAddress> fixed) {
        IpAddress address = fixed.value();
        String holder = holders.get(List.of(network.id(), address));
        if (holder != null) {
            stage.error(
                    ProblemCode.ADDRESS_IN_USE,
                    replica.name(),
                    fixed.place(),
                    holder + " has the address " + address + " on " + network.name(),
                    "choose another");
        } else if (subnets.stream().noneMatch(subnet -> subnet.contains(address)) && !networks.isAssumed(network)) {
            stage.error(
                    ProblemCode.ADDRESS_UNAVAILABLE,
                    replica.name(),
                    fixed.place(),
                    address + " is in no subnet of the network " + network.name(),
                    "state a subnet that holds it under the network's ipam, or choose another address");
        }
        return holder == null;
    }
}
