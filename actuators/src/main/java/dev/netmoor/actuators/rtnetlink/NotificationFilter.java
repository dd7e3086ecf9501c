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
 * Separates drift from irrelevant notifications and from those that netmoor's own writes cause. It is thread-safe.
 *
 * <p>Route and neighbor notifications name their sender. Most device and address notifications do not, so they are
 * compared with what netmoor last read or wrote.
 */
final class NotificationFilter {
    private final int ownPort;
    private final boolean host;
    private final Map<Integer, LinkEntry> links = new HashMap<>();
    private final Set<AddressEntry> addresses = new HashSet<>();
    private final Set<Integer> inUse = new HashSet<>();
    /** The devices being changed, each with its final state. The kernel also announces every intermediate state. */
    private final Map<Integer, Optional<LinkEntry>> expectedLinks = new HashMap<>();

    /** The FDB entries that netmoor has just added or removed. Their notifications do not name the sender. */
    private final Map<FdbActuator.KernelEntry, Boolean> expectedFdbEntries = new HashMap<>();

    NotificationFilter(int ownPort, boolean host) {
        this.ownPort = ownPort;
        this.host = host;
    }

    /** Resets the known state, before the first notification and after notifications were lost. */
    synchronized void startFrom(List<LinkEntry> allLinks, List<AddressEntry> allAddresses) {
        links.clear();
        allLinks.forEach(link -> links.put(link.index(), link));
        addresses.clear();
        addresses.addAll(allAddresses);
    }

    /**
     * Records the devices that a pass has read, so that they cause no drift report. Foreign devices on the host are
     * excepted, because they are inputs of the policies, which ran before this read.
     */
    synchronized void readLinks(List<LinkEntry> entries) {
        Predicate<LinkEntry> dealtWith = link -> !host || link.ours();
        links.values().removeIf(dealtWith);
        entries.stream().filter(dealtWith).forEach(link -> links.put(link.index(), link));
        inUse.retainAll(entries.stream().map(LinkEntry::index).collect(Collectors.toSet()));
        expectedLinks.clear();
        expectedFdbEntries.clear();
    }

    /** Records the addresses that a pass has read, as {@link #readLinks} does for devices. */
    synchronized void readAddresses(List<AddressEntry> entries) {
        Predicate<AddressEntry> dealtWith = address -> !host || address.ours();
        addresses.removeIf(dealtWith);
        entries.stream().filter(dealtWith).forEach(addresses::add);
    }

    /** Records that the device has an address, a route or a neighbor. */
    synchronized void inUse(int device) {
        inUse.add(device);
    }

    synchronized void expect(int device, Optional<LinkEntry> outcome) {
        expectedLinks.put(device, outcome);
    }

    synchronized void expect(AddressEntry address, boolean present) {
        update(address, present);
    }

    synchronized void expect(FdbActuator.KernelEntry kernelEntry, boolean present) {
        expectedFdbEntries.put(kernelEntry, present);
    }

    synchronized boolean isDrift(Message notification) {
        int type = notification.type();
        boolean drift = switch (type) {
            case LinkEntry.NEW, LinkEntry.DELETE ->
                LinkEntry.decode(notification)
                        .filter(link -> update(link, type == LinkEntry.NEW))
                        .isPresent();
            case AddressEntry.NEW, AddressEntry.DELETE ->
                AddressEntry.decode(notification)
                        .filter(address -> update(address, type == AddressEntry.NEW))
                        .isPresent();
            case RouteEntry.NEW, RouteEntry.DELETE ->
                RouteEntry.decode(notification)
                        .or(() -> host ? RouteEntry.decodeOutsideMain(notification) : Optional.empty())
                        .filter(route -> !route.followsOurAddress())
                        .isPresent();
            case RuleEntry.NEW, RuleEntry.DELETE -> host;
            case NetconfEntry.NEW -> NetconfEntry.changesForwarding(notification);
            case NeighborEntry.NEW, NeighborEntry.DELETE ->
                FdbActuator.KernelEntry.in(notification)
                        .map(kernelEntry -> !expectedFdbEntries.remove(kernelEntry, type == NeighborEntry.NEW))
                        .orElseGet(() -> NeighborEntry.decode(notification)
                                .filter(neighbor -> matters(neighbor, notification))
                                .isPresent());
            default -> false;
        };
        return drift && notification.port() != ownPort;
    }

    /** Entries that the kernel learns have no sender. A deleted permanent entry is first announced as failed. */
    private static boolean matters(NeighborEntry neighbor, Message notification) {
        return neighbor.isPermanent()
                || notification.port() != 0
                || (neighbor.wasOurs() && notification.type() == NeighborEntry.NEW);
    }

    private boolean update(AddressEntry address, boolean present) {
        return present ? addresses.add(address) : addresses.remove(address);
    }

    private boolean update(LinkEntry link, boolean present) {
        int index = link.index();
        LinkEntry before = present ? links.put(index, link) : links.remove(index);
        boolean used = present ? inUse.contains(index) : inUse.remove(index);
        if (expectedLinks.containsKey(index)
                && (present || expectedLinks.get(index).isEmpty())) {
            expectedLinks.remove(index, present ? Optional.of(link) : Optional.empty());
            return false;
        }
        boolean ours = link.ours() || (before != null && before.ours());
        if (link.name().equals(LinkEntry.TEMPORARY_NAME) || (host && link.isForeignVeth() && !ours && !used)) {
            return false;
        }
        if (before == null || !present) {
            return true;
        }
        // Taking a device down or changing its MAC silently deletes routes or neighbors. Losing the carrier does not.
        return ours
                ? !link.equals(before)
                : link.up() != before.up()
                        || link.mtu() != before.mtu()
                        || !link.name().equals(before.name())
                        || !Objects.equals(link.mac(), before.mac());
    }
}
