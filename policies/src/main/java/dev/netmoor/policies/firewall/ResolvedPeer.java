package dev.netmoor.policies.firewall;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the peer of a firewall item stands for now.
 *
 * @param containers the containers whose addresses the peer relies on
 * @param network null unless the peer is {@code network:NAME} and that network exists
 * @param list null unless the peer is a list that exists and has sets of its own, which {@code @private} does not
 * @param listProvenance where the policy file defines that list; null for {@code @internet}
 */
record ResolvedPeer(
        List<ResolvedContainer> containers,
        @Nullable Network network,
        @Nullable AddressList list,
        @Nullable Provenance listProvenance) {

    static ResolvedPeer of(List<ResolvedContainer> containers) {
        return new ResolvedPeer(containers, null, null, null);
    }

    /** Resolves peers within one pass. It keeps the results that do not depend on who names the peer. */
    static final class Resolver {
        private final Topology topology;
        private final Map<Object, ResolvedPeer> known = new HashMap<>();

        Resolver(Topology topology) {
            this.topology = topology;
        }

        ResolvedPeer resolve(Peer peer, ResolvedContainer owner) {
            if (peer instanceof Peer.Addresses addresses) {
                return known.computeIfAbsent(peer, first -> of(singledOutBy(addresses.block())));
            }
            if (peer instanceof Peer.AddressList list) {
                return known.computeIfAbsent(peer, first -> listNamed(list));
            }
            if (peer instanceof Peer.OnNetwork named) {
                return networkNamed(named.name(), owner)
                        .map(network -> known.computeIfAbsent(network, first -> membersOf(network)))
                        .orElseGet(() -> of(List.of()));
            }
            return of(topology.peers().findWithOneOffs(peer, owner));
        }

        /** Returns the containers in a block that covers only a part of their network. */
        private List<ResolvedContainer> singledOutBy(Cidr block) {
            boolean isPartOfNetwork = topology.inventory().docker().bridgedSubnets().stream()
                    .anyMatch(subnet -> subnet.contains(block) && !subnet.equals(block));
            return isPartOfNetwork
                    ? topology.localContainers(other ->
                            other.routableAddresses().stream().anyMatch(address -> block.contains(address.ip())))
                    : List.of();
        }

        private ResolvedPeer listNamed(Peer.AddressList peer) {
            if (peer.equals(Peer.AddressList.INTERNET)) {
                return new ResolvedPeer(List.of(), null, AddressList.INTERNET, null);
            }
            return topology.inventory()
                    .policy()
                    .listNamed(peer.name())
                    .map(list -> new ResolvedPeer(
                            List.of(),
                            null,
                            new AddressList(list.name(), list.blocks()),
                            Provenance.inPolicy(list.place(), ProblemSource.Type.HOST, list.name())))
                    .orElseGet(() -> of(List.of()));
        }

        /** Compose puts the project's name before those of its networks, and the owner's own project goes first. */
        private Optional<Network> networkNamed(String name, ResolvedContainer owner) {
            return Stream.concat(
                            owner.docker().project().map(project -> project + "_" + name).stream(), Stream.of(name))
                    .flatMap(candidate -> topology.inventory().docker().networks().stream()
                            .filter(network -> network.name().equals(candidate)))
                    .findFirst();
        }

        private ResolvedPeer membersOf(Network network) {
            List<ResolvedContainer> members = topology.allContainers().stream()
                    .filter(other -> other.hasOwnNamespace()
                            && other.addresses().stream()
                                    .anyMatch(
                                            address -> address.network().name().equals(network.name())))
                    .toList();
            return new ResolvedPeer(members, network, null, null);
        }
    }
}
