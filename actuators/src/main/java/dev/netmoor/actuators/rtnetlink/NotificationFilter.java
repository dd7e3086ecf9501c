package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.netlink.Message;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Tells drift from noise and from the echo of our own writes. Thread-safe. Notifications about routes and neighbors
 * name their sender. Most about devices and addresses do not, so those are compared with what we last read or wrote.
 */
final class NotificationFilter {
    private final int ownPort;
    private final boolean host;
    private final Map<Integer, LinkEntry> links = new HashMap<>();
    private final Set<AddressEntry> addresses = new HashSet<>();
    private final Set<Integer> inUse = new HashSet<>();
    /** Devices that we are changing, with how each will end up. The kernel announces every step on the way. */
    private final Map<Integer, Optional<LinkEntry>> awaited = new HashMap<>();

    /** Entries of tunnels that we have just added or removed. Their notifications do not name the sender either. */
    private final Map<FdbActuator.Station, Boolean> stations = new HashMap<>();

    NotificationFilter(int ownPort, boolean host) {
        this.ownPort = ownPort;
        this.host = host;
    }

    /** Before the first notification, and when some were lost. */
    synchronized void startFrom(List<LinkEntry> allLinks, List<AddressEntry> allAddresses) {
        links.clear();
        allLinks.forEach(link -> links.put(link.index(), link));
        addresses.clear();
        addresses.addAll(allAddresses);
    }

    /**
     * What a visit has read needs no report. But on the host, what is foreign also feeds the policies, and those ran
     * before the visit.
     */
    synchronized void readLinks(List<LinkEntry> entries) {
        Predicate<LinkEntry> dealtWith = link -> !host || link.ours();
        links.values().removeIf(dealtWith);
        entries.stream().filter(dealtWith).forEach(link -> links.put(link.index(), link));
        inUse.retainAll(entries.stream().map(LinkEntry::index).collect(Collectors.toSet()));
        awaited.clear();
        stations.clear();
    }

    /** Likewise. */
    synchronized void readAddresses(List<AddressEntry> entries) {
        Predicate<AddressEntry> dealtWith = address -> !host || address.ours();
        addresses.removeIf(dealtWith);
        entries.stream().filter(dealtWith).forEach(addresses::add);
    }

    /** The device has an address, a route or a neighbor. */
    synchronized void inUse(int device) {
        inUse.add(device);
    }

    synchronized void expect(int device, Optional<LinkEntry> outcome) {
        awaited.put(device, outcome);
    }

    synchronized void expect(AddressEntry address, boolean present) {
        note(address, present);
    }

    synchronized void expect(FdbActuator.Station station, boolean present) {
        stations.put(station, present);
    }

    synchronized boolean isDrift(Message notice) {
        int type = notice.type();
        boolean drift = switch (type) {
            case LinkEntry.NEW, LinkEntry.DELETE ->
                LinkEntry.decode(notice)
                        .filter(link -> note(link, type == LinkEntry.NEW))
                        .isPresent();
            case AddressEntry.NEW, AddressEntry.DELETE ->
                AddressEntry.decode(notice)
                        .filter(address -> note(address, type == AddressEntry.NEW))
                        .isPresent();
            case RouteEntry.NEW, RouteEntry.DELETE ->
                RouteEntry.decode(notice)
                        .or(() -> host ? RouteEntry.decodeBeyondMain(notice) : Optional.empty())
                        .filter(route -> !route.followsOurAddress())
                        .isPresent();
            case RuleEntry.NEW, RuleEntry.DELETE -> host;
            case NeighborEntry.NEW, NeighborEntry.DELETE ->
                FdbActuator.Station.in(notice)
                        .map(station -> !stations.remove(station, type == NeighborEntry.NEW))
                        .orElseGet(() -> NeighborEntry.decode(notice)
                                .filter(neighbor -> matters(neighbor, notice))
                                .isPresent());
            default -> false;
        };
        return drift && notice.port() != ownPort;
    }

    /** What the kernel learns has no sender. A permanent entry that is deleted is announced as failed first. */
    private static boolean matters(NeighborEntry neighbor, Message notice) {
        return neighbor.isPermanent()
                || notice.port() != 0
                || (neighbor.wasOurs() && notice.type() == NeighborEntry.NEW);
    }

    private boolean note(AddressEntry address, boolean present) {
        return present ? addresses.add(address) : addresses.remove(address);
    }

    private boolean note(LinkEntry link, boolean present) {
        int index = link.index();
        LinkEntry before = present ? links.put(index, link) : links.remove(index);
        boolean used = present ? inUse.contains(index) : inUse.remove(index);
        if (awaited.containsKey(index) && (present || awaited.get(index).isEmpty())) {
            awaited.remove(index, present ? Optional.of(link) : Optional.empty());
            return false;
        }
        boolean ours = link.ours() || (before != null && before.ours());
        if (link.name().equals(LinkEntry.UNFINISHED) || (host && link.isForeignVeth() && !ours && !used)) {
            return false;
        }
        if (before == null || !present) {
            return true;
        }
        // Going down takes routes and neighbors away in silence, and so does a new MAC. Losing the carrier does not.
        return ours
                ? !link.equals(before)
                : link.up() != before.up()
                        || link.mtu() != before.mtu()
                        || !link.name().equals(before.name())
                        || !Objects.equals(link.mac(), before.mac());
    }
}
