package dev.netmoor.policies.topology;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.PolicyCache;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.cluster.RemoteContainers;
import dev.netmoor.policies.cluster.RemoteNodePolicy;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.SubnetClaims;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.resolve.Attachments;
import dev.netmoor.policies.resolve.NetworkMerger;
import dev.netmoor.policies.resolve.ReplicaNumbering;
import dev.netmoor.policies.resolve.SettingSources;
import dev.netmoor.policies.resolve.SharedNamespaces;
import dev.netmoor.policies.resolve.StaleContainerFilter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The running containers and their networks, indexed for the questions that policies ask. */
public final class Topology {
    /** A member's address on one network. */
    public record EndpointAddress(Network network, Endpoint endpoint, IpAddress address) {}

    private final Inventory inventory;
    private final List<ResolvedContainer> localContainers;
    private final List<ResolvedContainer> managed;
    private final ListMultimap<Key, ResolvedContainer> byKey =
            MultimapBuilder.enumKeys(Key.class).arrayListValues().build();
    private final List<RemoteNodePolicy> remoteNodes;
    private final List<ResolvedContainer> allContainers;
    private final @Nullable Membership membership;
    private final Map<String, ResolvedContainer> byIdOrName = new HashMap<>();
    private final Map<String, Network> networks = new HashMap<>();
    private final ListMultimap<String, BridgePort> ports;
    private final Peers peers;
    private final List<Lease> attachments;

    /** A container counts as soon as it has an address, so that all is ready for its first process. */
    public Topology(Inventory given, PolicyOutput output, PolicyCache memory) {
        SubnetClaims.Outcome parts = SubnetClaims.of(given, output::report);
        parts.claims().forEach(output::addClusterRecord);
        Inventory narrowed = given.with(parts.policy());
        Inventory overlaid = narrowed.with(NetworkMerger.of(narrowed, output::report));
        SettingSources sources = new SettingSources(overlaid, output, memory.members());
        Attachments.Outcome attached = Attachments.of(
                StaleContainerFilter.survivorsIn(overlaid.docker()).stream()
                        .map(sources::memberOf)
                        .toList(),
                overlaid.with(given.policy()),
                output);
        this.localContainers = SharedNamespaces.pooled(attached.members(), given.liveChanges(), output);
        this.managed = localContainers.stream()
                .filter(member -> !member.settings().isEmpty())
                .toList();
        managed.forEach(member -> member.keys().forEach(key -> byKey.put(key, member)));
        this.attachments = attached.leases();
        localContainers.forEach(member -> byIdOrName.put(member.name(), member));
        localContainers.forEach(member -> byIdOrName.put(member.container().id(), member));
        this.inventory = attachments.isEmpty()
                ? overlaid
                : overlaid.with(overlaid.docker()
                        .withEach(container -> named(container.id())
                                .map(member -> container.with(member.container().endpoints()))
                                .orElse(container)));
        inventory.docker().networks().forEach(network -> networks.put(network.id(), network));
        this.ports = Multimaps.index(inventory.host().bridgePorts(), BridgePort::container);
        this.membership = Membership.of(inventory).orElse(null);
        this.remoteNodes = membership()
                .map(member -> RemoteNodePolicy.allAround(member, inventory, memory.farHosts()))
                .orElse(List.of());
        List<ResolvedContainer> far =
                remoteNodes.isEmpty() ? List.of() : RemoteContainers.named(remoteNodes, localContainers);
        far.forEach(member -> byIdOrName.putIfAbsent(member.name(), member));
        this.allContainers =
                Stream.concat(localContainers.stream(), far.stream()).toList();
        this.peers = new Peers(allContainers, ReplicaNumbering.of(allContainers, inventory.leases()));
    }

    /** For a question, which has no use for the problems of the settings. */
    public static Topology of(Inventory inventory) {
        return new Topology(inventory, new PolicyOutput(), PolicyCache.blank());
    }

    /** Its engine has netmoor's own networks and endpoints in it. */
    public Inventory inventory() {
        return inventory;
    }

    public Peers peers() {
        return peers;
    }

    /** Empty if the policy has no cluster. */
    public Optional<Membership> membership() {
        return Optional.ofNullable(membership);
    }

    /** Those of this host, in order of name. */
    public List<ResolvedContainer> localContainers() {
        return localContainers;
    }

    public List<RemoteNodePolicy> remoteNodes() {
        return remoteNodes;
    }

    /** With those of other hosts, on networks that this one shares. They are peers, and nothing is wanted in them. */
    public List<ResolvedContainer> allContainers() {
        return allContainers;
    }

    /** Those of this host that are on a network of netmoor's. */
    public List<ResolvedContainer> onOwnNetworks() {
        return networks.values().stream().noneMatch(Network::isNetmoorNetwork)
                ? List.of()
                : localContainers.stream()
                        .filter(member -> member.container().endpoints().stream()
                                .anyMatch(endpoint -> networkOf(endpoint)
                                        .filter(Network::isNetmoorNetwork)
                                        .isPresent()))
                        .toList();
    }

    public List<ResolvedContainer> managed() {
        return managed;
    }

    /** Those of this host that state the key, in order of name. */
    public List<ResolvedContainer> withSetting(Key key) {
        return byKey.get(key);
    }

    public List<ResolvedContainer> withSetting(Key one, Key other) {
        return Stream.concat(
                        withSetting(one).stream(),
                        withSetting(other).stream()
                                .filter(member -> !member.keys().contains(one)))
                .sorted(Comparator.comparing(ResolvedContainer::name))
                .toList();
    }

    public Optional<ResolvedContainer> named(String name) {
        return Optional.ofNullable(byIdOrName.get(name));
    }

    public Optional<Network> networkOf(Endpoint endpoint) {
        return Optional.ofNullable(networks.get(endpoint.networkId()));
    }

    /** Those that it has an endpoint of its own on. */
    public Stream<Network> networksOf(ResolvedContainer member) {
        return member.container().endpoints().stream().flatMap(endpoint -> networkOf(endpoint).stream());
    }

    /** The leases on the addresses that {@code networks} gave. */
    public List<Lease> attachments() {
        return attachments;
    }

    /** A stopped container keeps its choices for as long as it exists. */
    public Stream<Lease> dormantLeases() {
        Set<String> stopped = inventory.docker().containers().stream()
                .map(Container::name)
                .filter(name -> !byIdOrName.containsKey(name))
                .collect(Collectors.toSet());
        return (stopped.isEmpty() ? Stream.<Lease>empty() : inventory.leases().stream())
                .filter(lease -> (lease.key() == Key.PUBLISH || lease.key() == Key.SERVICE)
                        && stopped.contains(lease.container()))
                .map(Lease::withoutHolder);
    }

    /** The member whose network namespace this one uses: nearly always itself. */
    public ResolvedContainer networkOwner(ResolvedContainer member) {
        return Optional.ofNullable(member.container().networkOwner())
                .flatMap(this::named)
                .filter(owner -> !member.container().hasLostItsNetwork(owner.container()))
                .orElse(member);
    }

    /** Its addresses of one family, the one with the default route first. */
    public List<EndpointAddress> addresses(ResolvedContainer member, Family family) {
        List<EndpointAddress> seats = new ArrayList<>();
        for (Endpoint endpoint : networkOwner(member).container().endpoints()) {
            Network network = networks.get(endpoint.networkId());
            if (network != null) {
                endpoint.address(family)
                        .ifPresent(address -> seats.add(new EndpointAddress(network, endpoint, address)));
            }
        }
        return seats;
    }

    /** Its addresses that the host can route to, in both families. */
    public List<EndpointAddress> routableAddresses(ResolvedContainer member) {
        return Stream.of(Family.values())
                .flatMap(family -> addresses(member, family).stream())
                .filter(seat -> seat.network().isRoutedByHost())
                .toList();
    }

    /** The seat that traffic from outside the host is forwarded to. */
    public Optional<EndpointAddress> dnatTarget(ResolvedContainer member, Family family) {
        return addresses(member, family).stream()
                .filter(seat ->
                        seat.network().isRoutedByHost() && !seat.network().internal())
                .findFirst();
    }

    /** The host's devices that it is behind. Its network must pass the host. */
    public List<String> devicesTo(EndpointAddress seat) {
        return seat.endpoint().stage() == Endpoint.Stage.REMOTE
                ? new TunnelDevices(seat.network(), requireNonNull(membership)).devices()
                : List.of(Objects.requireNonNullElseGet(
                        seat.network().bridge(), () -> seat.endpoint().vethId().hostEnd()));
    }

    /** All that decides its seats and its ports, besides the networks, if its network namespace is its own. */
    public List<?> footingOf(ResolvedContainer member) {
        return List.of(member, ports.get(member.container().id()));
    }

    /** The host's ends of its veths. */
    public List<BridgePort> ports(ResolvedContainer member) {
        Container owner = networkOwner(member).container();
        Stream<BridgePort> own = owner.endpoints().stream()
                .flatMap(endpoint -> networkOf(endpoint)
                        .filter(network -> network.isNetmoorNetwork() && network.bridge() != null && !member.isRemote())
                        .map(network -> new BridgePort(
                                endpoint.vethId().hostEnd(), requireNonNull(network.bridge()), owner.id()))
                        .stream());
        return Stream.concat(ports.get(owner.id()).stream(), own).distinct().toList();
    }

    /** Likewise, without one that Docker made for its own use, such as the way out of an overlay network. */
    public List<BridgePort> portsOnItsNetworks(ResolvedContainer member) {
        List<EndpointAddress> seats = routableAddresses(member);
        return ports(member).stream()
                .filter(port -> seats.stream()
                        .anyMatch(seat -> port.bridge().equals(seat.network().bridge())))
                .toList();
    }

    /** Whether it runs on a bridge, and yet none of the host's bridge ports is known to be its. */
    public boolean lacksPorts(ResolvedContainer member) {
        return portsOnItsNetworks(member).isEmpty()
                && member.container().isRunning()
                && inventory.host().areKnown()
                && routableAddresses(member).stream()
                        .anyMatch(seat -> seat.network().bridge() != null);
    }

    /** The first of its seats that the host can route to. */
    public Optional<EndpointAddress> routableAddress(ResolvedContainer member, Family family) {
        return addresses(member, family).stream()
                .filter(seat -> seat.network().isRoutedByHost())
                .findFirst();
    }

    /** The host's own address beside a seat. Docker does not always report the gateway that it chose. */
    public Optional<IpAddress> gateway(EndpointAddress seat) {
        return seat.network()
                .gatewayFor(seat.address())
                .or(() -> inventory.host().addresses().stream()
                        .filter(address ->
                                address.device().equals(seat.network().bridge())
                                        && address.subnet().contains(seat.address()))
                        .map(Address::address)
                        .findFirst());
    }
}
