package dev.netmoor.policies.ipam;

import com.google.common.collect.Streams;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.addresses.FirstFit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Says which subnets are free for a new network. The Docker state must include netmoor's own networks. */
public record Subnets(DockerState docker, Inventory inventory) {
    /** Throws {@link BadInputException} if every pool is used up. */
    public Cidr firstFree(Family family) {
        List<Cidr> obstacles = Streams.concat(
                        docker.networks().stream().flatMap(network -> network.reach().stream()),
                        routes().map(Route::destination),
                        inventory.host().routing().claimsBeyondMain().stream(),
                        inventory.host().addresses().stream().map(Address::subnet),
                        inventory.driverState().pendingAllocations().stream().map(DriverState.PendingAllocation::block))
                .toList();
        List<PolicyFile.Pool> pools = inventory.policy().poolsOf(family);
        return pools.stream()
                .flatMap(pool -> FirstFit.within(pool.base(), pool.size(), obstacles).stream())
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "no " + family + " subnet is left in "
                                + pools.stream().map(PolicyFile.Pool::base).toList(),
                        "remove a network, add to pools in the policy file, or state a subnet"));
    }

    /** Says what the network overlaps, if anything. A macvlan or ipvlan network is meant to share the subnet of the host's LAN. */
    public Optional<String> conflictOf(Network network) {
        ClusterSpan span = network.span();
        // BIRD makes routes to the other hosts' parts.
        boolean hasOthersRoutes = span != null && span.encapsulation() == ClusterSpan.Encapsulation.BGP;
        return network.reach().stream()
                .flatMap(block -> Streams.concat(
                                docker.networks().stream()
                                        .filter(other -> !other.id().equals(network.id())
                                                && !other.name().equals(network.name()))
                                        .flatMap(other -> other.reach().stream()
                                                .filter(block::overlaps)
                                                .map(theirs -> theirs + " of the network " + other.name())),
                                routes().filter(route -> network.isRoutedByHost()
                                                && route.destination().overlaps(block)
                                                && !(hasOthersRoutes
                                                        && route.gateway() != null
                                                        && block.contains(route.destination()))
                                                && route.device() != null
                                                && !route.device().equals(network.bridge()))
                                        .map(route ->
                                                route.destination() + ", which the host reaches by " + route.device()),
                                conflictBeyondMainTable(network, block))
                        .map(conflict -> "the subnet " + block + " overlaps " + conflict))
                .findFirst();
    }

    /** Only this host's own part of a network is looked at, since another table may well lead to the others. */
    private Stream<String> conflictBeyondMainTable(Network network, Cidr block) {
        return network.blocks().stream()
                .filter(own -> network.isRoutedByHost() && block.contains(own))
                .flatMap(own -> inventory.host().routing().rivalOf(own, network.bridge()).stream())
                .map(Routing.Choice::toString);
    }

    private Stream<Route> routes() {
        return inventory.host().routes().stream()
                .filter(route -> route.destination().length() >= Routing.SHORTEST_CLAIM);
    }
}
