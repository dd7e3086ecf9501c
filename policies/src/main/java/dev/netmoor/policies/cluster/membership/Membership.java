package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.ClusterConfig;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** This host as a member of its cluster. It relies only on what etcd has confirmed. */
public final class Membership {
    private final Inventory inventory;
    private final ClusterConfig settings;
    private final ClusterState cluster;

    private Membership(Inventory inventory, ClusterConfig settings) {
        this.inventory = inventory;
        this.settings = settings;
        this.cluster = inventory.cluster();
    }

    /** Returns nothing if the policy has no cluster. */
    public static Optional<Membership> of(Inventory inventory) {
        return Optional.ofNullable(inventory.policy().cluster()).map(settings -> new Membership(inventory, settings));
    }

    public String name() {
        return settings.node();
    }

    public ClusterConfig settings() {
        return settings;
    }

    public ClusterState cluster() {
        return cluster;
    }

    public Provenance provenance() {
        return Provenance.inPolicy(settings.place(), ProblemSource.Type.CLUSTER, null);
    }

    /** Returns the networks that other nodes offer and that this host takes. */
    public Stream<ClusterRecord.SharedNetwork> takenNetworks() {
        return cluster.all(ClusterRecord.SharedNetwork.class).stream()
                .filter(shared -> settings.sharesNetworks()
                        && !shared.isKeptBy(name())
                        && !settings.ignoredNetworks().contains(shared.network()));
    }

    /** Whether etcd has this host under its name. */
    public boolean isAdmitted() {
        return node(name())
                .filter(node -> node.identity().equals(cluster.identity()))
                .isPresent();
    }

    /** Returns this host's node record, or nothing if another host has its name or if it has never had an address. */
    public Optional<ClusterRecord.Node> self(Consumer<Problem> problems) {
        // A host that has lost its store is still at its address.
        if (node(name()).isPresent()
                && !isAdmitted()
                && !lastAddress().equals(addresses().stream().findFirst().map(Address::address))) {
            problems.accept(provenance()
                    .error(
                            ProblemCode.NODE_NAME_IN_USE,
                            "another host is the node " + name() + ", at "
                                    + node(name()).orElseThrow().addresses(),
                            "give this one its own name; or, if that host is gone, run netmoor remove-node " + name()));
            return Optional.empty();
        }
        if (addresses().isEmpty()) {
            if (inventory.host().areKnown()) {
                problems.accept(provenance()
                        .pending(
                                ProblemCode.NODE_ADDRESS_MISSING,
                                "the host has no IPv4 address "
                                        + (settings.address() == null
                                                ? "by its default route"
                                                : "that is " + settings.address()),
                                "bring the uplink up, or correct address"));
            }
            return node(name()).filter(known -> isAdmitted());
        }
        return Optional.of(new ClusterRecord.Node(
                name(),
                cluster.identity(),
                addresses().stream().map(Address::address).toList(),
                cluster.wireguardKey()));
    }

    /** Returns this host's IPv4 address, and then an IPv6 one of the same device if there is one. */
    public List<Address> addresses() {
        HostFacts host = inventory.host();
        Optional<String> stated = Optional.ofNullable(settings.address())
                .or(() -> lastAddress().filter(host::has).map(IpAddress::toString))
                .or(host::uplink);
        return stated.flatMap(text -> host.addresses().stream()
                        .filter(address -> address.address().family() == Family.IPV4
                                && (address.device().equals(text)
                                        || address.address().toString().equals(text)))
                        .findFirst())
                .map(first -> Stream.concat(
                                Stream.of(first),
                                host.addresses().stream()
                                        .filter(address -> address.device().equals(first.device())
                                                && address.address().family() == Family.IPV6)
                                        .limit(1))
                        .toList())
                .orElse(List.of());
    }

    private Optional<IpAddress> lastAddress() {
        return node(name()).flatMap(node -> node.address(Family.IPV4));
    }

    public List<NodeRecords> others() {
        return NodeRecords.allIn(cluster).stream()
                .filter(host -> !host.name().equals(name()))
                .toList();
    }

    /** Returns false if either node has reported that it completes no WireGuard handshake with the other. */
    public boolean reachEachOther(String one, String other) {
        return !unreachableFrom(one).contains(other) && !unreachableFrom(other).contains(one);
    }

    public List<String> unreachableFrom(String node) {
        return cluster.at(ClusterRecord.Unreachable.keyOf(node), ClusterRecord.Unreachable.class)
                .map(ClusterRecord.Unreachable::peers)
                .orElse(List.of());
    }

    /** Whether etcd says that this host has the blocks that the network was made with. */
    public boolean ownsBlocksOf(Network network) {
        return isAdmitted()
                && network.ownBlocks().stream()
                        .map(block -> new ClusterRecord.Block(network.name(), block, name()))
                        .allMatch(claim -> claim.equals(cluster.records().get(claim.key())));
    }

    public Optional<ClusterRecord.Node> node(String name) {
        return cluster.at(ClusterRecord.Node.keyOf(name), ClusterRecord.Node.class);
    }

    public Optional<ClusterRecord.AddressClaim> addressClaim(IpAddress address) {
        return cluster.at(ClusterRecord.AddressClaim.keyOf(address), ClusterRecord.AddressClaim.class);
    }

    /** Whether no other host can be using that address of the network. */
    public boolean isSafe(Network network, IpAddress address) {
        return !network.letsAddressesMove()
                || addressClaim(address)
                        .map(addressClaim -> addressClaim.node().equals(name()) && addressClaim.active())
                        .orElseGet(() -> network.ownBlocks().stream().anyMatch(block -> block.contains(address)));
    }

    /** Whether a container here may ask for that address. An address in another host's block is available only if that host has released it. */
    public boolean mayAskFor(Network network, IpAddress address) {
        ClusterSpan span = requireNonNull(network.span());
        return addressClaim(address).isPresent()
                || Stream.concat(
                                network.ownBlocks().stream(),
                                span.subnets().stream().map(span::commonBlock))
                        .anyMatch(block -> block.contains(address));
    }

    Stream<ClusterRecord.Block> blocksOf(String network) {
        return cluster.all(ClusterRecord.Block.class).stream()
                .filter(claim -> claim.network().equals(network));
    }
}
