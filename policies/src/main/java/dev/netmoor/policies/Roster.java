package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.cluster.Blocks;
import dev.netmoor.policies.cluster.Membership;
import dev.netmoor.policies.network.Overlay;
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
final class Roster {
    /** A member's address on one network. */
    record Seat(Network network, Endpoint endpoint, IpAddress address) {}

    private final Inventory inventory;
    private final List<Member> members;
    private final List<Member> managed;
    private final ListMultimap<Key, Member> byKey =
            MultimapBuilder.enumKeys(Key.class).arrayListValues().build();
    private final List<FarHost> farHosts;
    private final List<Member> everyone;
    private final @Nullable Membership membership;
    private final Map<String, Member> byIdOrName = new HashMap<>();
    private final Map<String, Network> networks = new HashMap<>();
    private final ListMultimap<String, BridgePort> ports;
    private final Peers peers;
    private final List<Lease> attachments;

    /** A container counts as soon as it has an address, so that all is ready for its first process. */
    Roster(Inventory given, Wishes wishes, Memory memory) {
        Blocks.Outcome parts = Blocks.of(given, wishes::report);
        parts.claims().forEach(wishes::tell);
        Inventory narrowed = given.with(parts.policy());
        Inventory overlaid = narrowed.with(Overlay.of(narrowed, wishes::report));
        SettingSources sources = new SettingSources(overlaid, wishes, memory.members());
        Attachments.Outcome attached = Attachments.of(
                Succession.survivorsIn(overlaid.engine()).stream()
                        .map(sources::memberOf)
                        .toList(),
                overlaid.with(given.policy()),
                wishes);
        this.members = SharedNamespaces.pooled(attached.members(), given.liveChanges(), wishes);
        this.managed =
                members.stream().filter(member -> !member.settings().isEmpty()).toList();
        managed.forEach(member -> member.keys().forEach(key -> byKey.put(key, member)));
        this.attachments = attached.leases();
        members.forEach(member -> byIdOrName.put(member.name(), member));
        members.forEach(member -> byIdOrName.put(member.container().id(), member));
        this.inventory = attachments.isEmpty()
                ? overlaid
                : overlaid.with(overlaid.engine()
                        .withEach(container -> named(container.id())
                                .map(member -> container.with(member.container().endpoints()))
                                .orElse(container)));
        inventory.engine().networks().forEach(network -> networks.put(network.id(), network));
        this.ports = Multimaps.index(inventory.host().bridgePorts(), BridgePort::container);
        this.membership = Membership.of(inventory).orElse(null);
        this.farHosts = membership()
                .map(member -> FarHost.allAround(member, inventory, memory.farHosts()))
                .orElse(List.of());
        List<Member> far = farHosts.isEmpty() ? List.of() : Residents.named(farHosts, members);
        far.forEach(member -> byIdOrName.putIfAbsent(member.name(), member));
        this.everyone = Stream.concat(members.stream(), far.stream()).toList();
        this.peers = new Peers(everyone, Numbering.of(everyone, inventory.leases()));
    }

    /** For a question, which has no use for the problems of the settings. */
    static Roster of(Inventory inventory) {
        return new Roster(inventory, new Wishes(), Memory.blank());
    }

    /** Its engine has netmoor's own networks and endpoints in it. */
    Inventory inventory() {
        return inventory;
    }

    Peers peers() {
        return peers;
    }

    /** Empty if the policy has no cluster. */
    Optional<Membership> membership() {
        return Optional.ofNullable(membership);
    }

    /** Those of this host, in order of name. */
    List<Member> members() {
        return members;
    }

    List<FarHost> farHosts() {
        return farHosts;
    }

    /** With those of other hosts, on networks that this one shares. They are peers, and nothing is wanted in them. */
    List<Member> everyone() {
        return everyone;
    }

    /** Those of this host that are on a network of netmoor's. */
    List<Member> onOwnNetworks() {
        return networks.values().stream().noneMatch(Network::isOwn)
                ? List.of()
                : members.stream()
                        .filter(member -> member.container().endpoints().stream()
                                .anyMatch(endpoint -> networkOf(endpoint)
                                        .filter(Network::isOwn)
                                        .isPresent()))
                        .toList();
    }

    List<Member> managed() {
        return managed;
    }

    /** Those of this host that state the key, in order of name. */
    List<Member> stating(Key key) {
        return byKey.get(key);
    }

    List<Member> stating(Key one, Key other) {
        return Stream.concat(
                        stating(one).stream(),
                        stating(other).stream().filter(member -> !member.keys().contains(one)))
                .sorted(Comparator.comparing(Member::name))
                .toList();
    }

    Optional<Member> named(String name) {
        return Optional.ofNullable(byIdOrName.get(name));
    }

    Optional<Network> networkOf(Endpoint endpoint) {
        return Optional.ofNullable(networks.get(endpoint.networkId()));
    }

    /** Those that it has an endpoint of its own on. */
    Stream<Network> networksOf(Member member) {
        return member.container().endpoints().stream().flatMap(endpoint -> networkOf(endpoint).stream());
    }

    /** The leases on the addresses that {@code networks} gave. */
    List<Lease> attachments() {
        return attachments;
    }

    /** A stopped container keeps its choices for as long as it exists. */
    Stream<Lease> dormantLeases() {
        Set<String> stopped = inventory.engine().containers().stream()
                .map(Container::name)
                .filter(name -> !byIdOrName.containsKey(name))
                .collect(Collectors.toSet());
        return (stopped.isEmpty() ? Stream.<Lease>empty() : inventory.leases().stream())
                .filter(lease -> (lease.key() == Key.PUBLISH || lease.key() == Key.SERVICE)
                        && stopped.contains(lease.container()))
                .map(Lease::withoutHolder);
    }

    /** The member whose network namespace this one uses: nearly always itself. */
    Member networkOwner(Member member) {
        return Optional.ofNullable(member.container().networkOwner())
                .flatMap(this::named)
                .filter(owner -> !member.container().hasLostItsNetwork(owner.container()))
                .orElse(member);
    }

    /** Its addresses of one family, the one with the default route first. */
    List<Seat> seats(Member member, Family family) {
        List<Seat> seats = new ArrayList<>();
        for (Endpoint endpoint : networkOwner(member).container().endpoints()) {
            Network network = networks.get(endpoint.networkId());
            if (network != null) {
                endpoint.address(family).ifPresent(address -> seats.add(new Seat(network, endpoint, address)));
            }
        }
        return seats;
    }

    /** Its addresses that the host can route to, in both families. */
    List<Seat> bridgedSeats(Member member) {
        return Stream.of(Family.values())
                .flatMap(family -> seats(member, family).stream())
                .filter(seat -> seat.network().passesHost())
                .toList();
    }

    /** The seat that traffic from outside the host is forwarded to. */
    Optional<Seat> frontSeat(Member member, Family family) {
        return seats(member, family).stream()
                .filter(seat -> seat.network().passesHost() && !seat.network().internal())
                .findFirst();
    }

    /** The host's devices that it is behind. Its network must pass the host. */
    List<String> devicesTo(Seat seat) {
        return seat.endpoint().stage() == Endpoint.Stage.FAR
                ? new Crossings(seat.network(), requireNonNull(membership)).devices()
                : List.of(Objects.requireNonNullElseGet(
                        seat.network().bridge(), () -> seat.endpoint().wire().hostEnd()));
    }

    /** All that decides its seats and its ports, besides the networks, if its network namespace is its own. */
    List<?> footingOf(Member member) {
        return List.of(member, ports.get(member.container().id()));
    }

    /** The host's ends of its veths. */
    List<BridgePort> ports(Member member) {
        Container owner = networkOwner(member).container();
        Stream<BridgePort> own = owner.endpoints().stream()
                .flatMap(endpoint -> networkOf(endpoint)
                        .filter(network -> network.isOwn() && network.bridge() != null && !member.isFar())
                        .map(network ->
                                new BridgePort(endpoint.wire().hostEnd(), requireNonNull(network.bridge()), owner.id()))
                        .stream());
        return Stream.concat(ports.get(owner.id()).stream(), own).distinct().toList();
    }

    /** Likewise, without one that Docker made for its own use, such as the way out of an overlay network. */
    List<BridgePort> portsOfSeats(Member member) {
        List<Seat> seats = bridgedSeats(member);
        return ports(member).stream()
                .filter(port -> seats.stream()
                        .anyMatch(seat -> port.bridge().equals(seat.network().bridge())))
                .toList();
    }

    /** Whether it runs on a bridge, and yet none of the host's bridge ports is known to be its. */
    boolean lacksPorts(Member member) {
        return portsOfSeats(member).isEmpty()
                && member.container().isRunning()
                && inventory.host().areKnown()
                && bridgedSeats(member).stream().anyMatch(seat -> seat.network().bridge() != null);
    }

    /** The first of its seats that the host can route to. */
    Optional<Seat> bridgedSeat(Member member, Family family) {
        return seats(member, family).stream()
                .filter(seat -> seat.network().passesHost())
                .findFirst();
    }

    /** The host's own address beside a seat. Docker does not always report the gateway that it chose. */
    Optional<IpAddress> gateway(Seat seat) {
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
