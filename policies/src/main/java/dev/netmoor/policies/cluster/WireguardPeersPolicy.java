package dev.netmoor.policies.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.SetMultimap;
import com.google.common.collect.TreeMultimap;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.NodeRecords;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.topology.RemoteNode;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * The WireGuard peer for one other node. Two nodes that complete no handshake stay peers, so that they keep trying, but
 * their packets go to a relay. Both choose the same one, because they choose from the same records.
 *
 * @param blocks what is sent to this peer: its own blocks, unless they are relayed, and those that it relays
 * @param relays the nodes through which this one is reached
 * @param isStranded whether it is alive, and some network reaches it neither directly nor through a relay
 */
public record WireguardPeersPolicy(
        ClusterRecord.Node node,
        int port,
        List<Cidr> blocks,
        Set<String> relays,
        boolean isStranded,
        Provenance cluster)
        implements Policy {
    private static final Pattern KEY = Pattern.compile("[A-Za-z0-9+/]{43}=");

    public static void select(Topology topology, Selection selection) {
        topology.membership()
                .filter(membership -> !membership.addresses().isEmpty())
                .ifPresent(membership -> select(topology, membership, selection));
    }

    private static void select(Topology topology, Membership membership, Selection selection) {
        Map<String, List<Cidr>> blocks = new HashMap<>();
        SetMultimap<String, String> relays = TreeMultimap.create();
        Set<String> stranded = new HashSet<>();
        for (TunnelDevices devices : TunnelDevices.byNetworkName(
                        membership, topology.inventory().docker())
                .values()) {
            Network network = devices.network();
            List<NodeRecords> peers = topology.remoteNodes().stream()
                    .map(RemoteNode::records)
                    .filter(peer -> !destinationsOf(peer, network).isEmpty())
                    .toList();
            for (NodeRecords peer : peers) {
                Optional<String> relay = Optional.empty();
                if (!membership.reachEachOther(membership.name(), peer.name())) {
                    relay = relayFor(peer, peers, membership);
                    relay.ifPresent(name -> relays.put(peer.name(), name));
                    if (relay.isEmpty() && peer.alive()) {
                        stranded.add(peer.name());
                    }
                }
                blocks.computeIfAbsent(peer.name(), first -> new ArrayList<>());
                blocks.computeIfAbsent(relay.orElse(peer.name()), first -> new ArrayList<>())
                        .addAll(destinationsOf(peer, network));
            }
        }
        for (RemoteNode node : topology.remoteNodes()) {
            String name = node.name();
            Optional.ofNullable(blocks.get(name))
                    .ifPresent(allowed -> selection.add(
                            name,
                            new WireguardPeersPolicy(
                                    node.records().node(),
                                    membership.settings().wireguardPort(),
                                    allowed,
                                    Set.copyOf(relays.get(name)),
                                    stranded.contains(name),
                                    membership.provenance())));
        }
    }

    /** Returns the addresses of one network that this host sends to that node inside WireGuard. */
    static List<Cidr> destinationsOf(NodeRecords node, Network network) {
        if (requireNonNull(network.span()).encapsulation() != ClusterSpan.Encapsulation.WIREGUARD
                || !KEY.matcher(node.node().wireguardKey()).matches()) {
            return List.of();
        }
        List<Cidr> own = node.blocksOf(network);
        return network.isEncryptedOverlay()
                ? TunnelDevices.innerAddressOf(own).map(Cidr::of).stream().toList()
                : own;
    }

    private static Optional<String> relayFor(NodeRecords target, List<NodeRecords> peers, Membership membership) {
        return peers.stream()
                .filter(peer -> membership.reachEachOther(membership.name(), peer.name())
                        && membership.reachEachOther(peer.name(), target.name()))
                .min(Comparator.comparing((NodeRecords peer) -> !peer.alive()).thenComparing(NodeRecords::name))
                .map(NodeRecords::name);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        IpAddress address = node.address(Family.IPV4).orElseThrow();
        output.addOnHost(
                new WireguardPeer(TunnelDevices.WIREGUARD, node.wireguardKey(), address, port, blocks, false), cluster);
        String cause = "WireGuard completes no handshake with the node " + node.node();
        String cure = "let one of the two hosts reach UDP port " + port + " of the other";
        if (isStranded) {
            output.report(cluster.error(ProblemCode.NODE_UNREACHABLE, cause + ", and no node reaches both", cure));
        } else if (!relays.isEmpty()) {
            output.report(cluster.notice(
                    ProblemCode.NODE_RELAYED,
                    cause + ", so their packets go through " + String.join(" and ", new TreeSet<>(relays)),
                    "for a direct path, " + cure));
        }
    }
}
