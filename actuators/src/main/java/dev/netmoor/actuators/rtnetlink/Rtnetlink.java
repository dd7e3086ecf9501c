package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.RoutingRule;
import dev.netmoor.model.host.TableRoute;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.routes.Route;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The devices, addresses, routes and neighbors of one namespace. */
public final class Rtnetlink implements AutoCloseable {
    private static final int RTNLGRP_LINK = 1;
    private static final int RTNLGRP_NEIGH = 3;
    private static final int RTNLGRP_IPV4_IFADDR = 5;
    private static final int RTNLGRP_IPV4_ROUTE = 7;
    private static final int RTNLGRP_IPV4_RULE = 8;
    private static final int RTNLGRP_IPV6_IFADDR = 9;
    private static final int RTNLGRP_IPV6_ROUTE = 11;
    private static final int RTNLGRP_IPV6_RULE = 19;
    private static final int RTNLGRP_IPV4_NETCONF = 24;
    private static final int RTNLGRP_IPV6_NETCONF = 25;

    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE);
    private final Links links = new Links(socket);
    private final BridgePorts bridgePorts = new BridgePorts(socket);
    private final NotificationFilter notificationFilter;
    private final NetworkNamespace namespace;
    private @Nullable NetlinkSocket subscription;
    private Watch watch = Watch.NONE;

    private Rtnetlink(NetworkNamespace namespace) {
        this.namespace = namespace;
        this.notificationFilter = new NotificationFilter(socket.port(), isHost());
    }

    public static Rtnetlink ofHost(@Nullable DriftListener driftListener) {
        return new Rtnetlink(NetworkNamespace.OWN).watchedBy(driftListener);
    }

    public static Rtnetlink ofContainer(NetworkNamespace namespace, @Nullable DriftListener driftListener) {
        return namespace.inside(() -> new Rtnetlink(namespace).watchedBy(driftListener));
    }

    private Rtnetlink watchedBy(@Nullable DriftListener driftListener) {
        if (driftListener == null) {
            return this;
        }
        try {
            NetlinkSocket notifications = NetlinkSocket.open(NetlinkSocket.ROUTE);
            subscription = notifications;
            notifications.subscribe(
                    RTNLGRP_LINK,
                    RTNLGRP_NEIGH,
                    RTNLGRP_IPV4_IFADDR,
                    RTNLGRP_IPV4_ROUTE,
                    RTNLGRP_IPV6_IFADDR,
                    RTNLGRP_IPV6_ROUTE,
                    RTNLGRP_IPV4_RULE,
                    RTNLGRP_IPV6_RULE);
            if (isHost()) {
                notifications.subscribe(RTNLGRP_IPV4_NETCONF, RTNLGRP_IPV6_NETCONF);
            }
            loadKnownState();
            watch = driftListener
                    .watcher()
                    .whenReadable(notifications.descriptor(), () -> listen(notifications, driftListener));
            return this;
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    private void listen(NetlinkSocket notifications, DriftListener driftListener) {
        AtomicBoolean drifted = new AtomicBoolean();
        boolean whole = notifications.drain(notification -> {
            if (notificationFilter.isDrift(notification)) {
                drifted.set(true);
            }
        });
        try {
            if (!whole) {
                loadKnownState();
            }
        } finally {
            if (!whole || drifted.get()) {
                driftListener.onDrift().run();
            }
        }
    }

    /**
     * Loads the notification filter's known state on the host; in a container, each pass does that. It opens its own
     * socket, because the watcher's thread also calls it.
     */
    private void loadKnownState() {
        if (isHost()) {
            try (NetlinkSocket own = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
                notificationFilter.startFrom(new Links(own).all(), own.dump(AddressEntry.dump(), AddressEntry::decode));
            }
        }
    }

    /** Returns actuators that work until this object is closed. */
    public Map<Subsystem, Actuator> actuators() {
        return Map.of(
                Subsystem.DEVICES,
                new DeviceActuator(this),
                Subsystem.ADDRESSES,
                new AddressActuator(this),
                Subsystem.FDB,
                new FdbActuator(this),
                Subsystem.NEIGHBORS,
                new NeighborActuator(this),
                Subsystem.ROUTES,
                new RouteActuator(this));
    }

    /** Returns the names of netmoor's devices of one type. */
    public List<String> ownDevices(String type) {
        return links.ofType(type).stream()
                .filter(LinkEntry::ours)
                .map(LinkEntry::name)
                .toList();
    }

    public List<Address> foreignAddresses() {
        return new AddressActuator(this).read().foreign(Address.class).toList();
    }

    /** Omits the veths on bridges, which come and go with containers. */
    public List<Device> foreignDevices() {
        return new DeviceActuator(this)
                .describe(links.all())
                .foreign(Device.class)
                .filter(device -> device.master() == null || !device.type().equals("veth"))
                .toList();
    }

    /** Omits the routes that the kernel created for netmoor's addresses. */
    public List<Route> foreignRoutes() {
        return new RouteActuator(this)
                .observe()
                .foreign(Route.class)
                .filter(route -> route.metric() != Marks.ADDRESS_METRIC)
                .toList();
    }

    public List<TableRoute> foreignRoutesOutsideMain() {
        IntFunction<Optional<String>> names = names();
        return socket.dump(RouteEntry.dump(), RouteEntry::decodeOutsideMain).stream()
                .flatMap(entry -> entry.device() == 0
                        ? Stream.of(entry.toTableRoute(null))
                        : names.apply(entry.device()).map(entry::toTableRoute).stream())
                .toList();
    }

    public List<RoutingRule> foreignRules() {
        try {
            return socket.dump(RuleEntry.dump(), RuleEntry::decode);
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.EOPNOTSUPP)) {
                return List.of(); // The kernel has no policy routing.
            }
            throw refusal;
        }
    }

    public List<BridgePort> bridgePorts(Collection<Sandbox> running) {
        return bridgePorts.of(running);
    }

    public List<BridgePort> bridgePorts(Sandbox sandbox) {
        return bridgePorts.of(sandbox);
    }

    NetworkNamespace namespace() {
        return namespace;
    }

    boolean isHost() {
        return namespace.equals(NetworkNamespace.OWN);
    }

    NetlinkSocket socket() {
        return socket;
    }

    Links links() {
        return links;
    }

    NotificationFilter notificationFilter() {
        return notificationFilter;
    }

    /**
     * Returns a name lookup for one read. A device that was deleted meanwhile has no name, and its addresses, routes
     * and neighbors are gone too.
     */
    IntFunction<Optional<String>> names() {
        Map<Integer, Optional<String>> names = new HashMap<>();
        return index -> names.computeIfAbsent(index, unknown -> {
            notificationFilter.inUse(index);
            return links.nameAt(index);
        });
    }

    /** Returns the device's index, and records that a resource of ours is about to depend on the device. */
    int use(String device) {
        int index = links.require(device).index();
        notificationFilter.inUse(index);
        return index;
    }

    /** Updates the device, and returns its new state. */
    LinkEntry update(LinkEntry present, LinkEntry desired) {
        if (!desired.equals(present)) {
            notificationFilter.expect(present.index(), Optional.of(desired));
            socket.request(desired.updateFrom(present));
        }
        return desired;
    }

    /** Deletes the device if it is netmoor's. */
    void remove(LinkEntry link) {
        if (link.ours()) {
            notificationFilter.expect(link.index(), Optional.empty());
            delete(link.delete());
        }
    }

    /** Sends a delete request, and succeeds if the object is already gone. */
    void delete(Message request) {
        try {
            socket.request(request);
        } catch (ErrnoException refusal) {
            if (!refusal.is(Errno.ESRCH, Errno.ENOENT, Errno.ENODEV, Errno.EADDRNOTAVAIL)) {
                throw refusal;
            }
        }
    }

    static ActuatorException conflict(String what) {
        return new ActuatorException(what + " that is not netmoor's is in the way", "remove it, or change the setting");
    }

    @Override
    public void close() {
        watch.close();
        if (subscription != null) {
            subscription.close();
        }
        socket.close();
    }
}
