package dev.netmoor.model.settings;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.routes.Route;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One item of a setting. {@code toString} gives a canonical form that parses back to an equal item. */
public sealed interface Setting {
    Key key();

    /**
     * An item of {@code links}. The peer is given by name or by label.
     *
     * @param paired whether the link leads only to the member of the peer that has the client's number
     */
    record Link(Peer peer, String alias, boolean paired) implements Setting {
        public Link(Peer peer, String alias) {
            this(peer, alias, false);
        }

        @Override
        public Key key() {
            return Key.LINKS;
        }

        @Override
        public String toString() {
            return (peer.toString().equals(alias) ? alias : peer + ":" + alias) + (paired ? " paired" : "");
        }
    }

    /** The value of {@code docker-links}: whether the container's {@code --link} options get link variables. */
    record DockerLinks(boolean on) implements Setting {
        @Override
        public Key key() {
            return Key.DOCKER_LINKS;
        }

        @Override
        public String toString() {
            return on ? "on" : "off";
        }
    }

    /** An item of {@code share-env}: the variables that linking containers may see. */
    record SharedVariables(Glob names) implements Setting {
        @Override
        public Key key() {
            return Key.SHARE_ENV;
        }

        @Override
        public String toString() {
            return names.toString();
        }
    }

    /** An item of {@code hosts}. */
    record FixedHost(String name, IpAddress address) implements Setting {
        @Override
        public Key key() {
            return Key.HOSTS;
        }

        @Override
        public String toString() {
            return name + "=" + address;
        }
    }

    /**
     * An item of {@code publish}. The host ports are as many as the container ports, or a range to choose one from.
     *
     * @param hostAddress null for every address of both families
     * @param hostPorts null to let netmoor choose
     */
    record Publish(
            @Nullable IpAddress hostAddress, @Nullable PortRange hostPorts, Ports containerPorts) implements Setting {
        @Override
        public Key key() {
            return Key.PUBLISH;
        }

        @Override
        public String toString() {
            String ports = hostPorts == null ? "" : hostPorts.toString();
            String host = hostAddress == null ? ports : hostAddress.bracketed() + ":" + ports;
            return (host.isEmpty() ? "" : host + ":") + containerPorts;
        }
    }

    /** The item {@code publish: all}, which publishes every exposed port on a host port that netmoor chooses. */
    record PublishAll() implements Setting {
        @Override
        public Key key() {
            return Key.PUBLISH;
        }

        @Override
        public String toString() {
            return "all";
        }
    }

    /** An item that names some traffic from or to a peer. */
    sealed interface FirewallItem extends Setting {
        Direction direction();

        Traffic traffic();

        Peer peer();
    }

    /** An item of {@code deny}. */
    record Deny(Direction direction, Traffic traffic, Peer peer) implements FirewallItem {
        public static Deny everything(Direction direction) {
            return new Deny(direction, Traffic.ANY, Peer.Keyword.ANY);
        }

        @Override
        public Key key() {
            return Key.DENY;
        }

        @Override
        public String toString() {
            return traffic + " " + direction.preposition() + " " + peer;
        }
    }

    /** The value of {@code firewall}: whether to record what the firewall would drop, and drop nothing. */
    record FirewallMode(boolean audit) implements Setting {
        @Override
        public Key key() {
            return Key.FIREWALL;
        }

        @Override
        public String toString() {
            return audit ? "audit" : "enforce";
        }
    }

    /** An item of {@code allow} or {@code egress}. */
    record Allow(Direction direction, Traffic traffic, Peer peer) implements FirewallItem {
        @Override
        public Key key() {
            return Key.firewallFor(direction);
        }

        @Override
        public String toString() {
            return traffic + " " + direction.preposition() + " " + peer;
        }
    }

    /** The item {@code allow: none} or {@code egress: none}, which denies all traffic in that direction. */
    record AllowNone(Direction direction) implements Setting {
        @Override
        public Key key() {
            return Key.firewallFor(direction);
        }

        @Override
        public String toString() {
            return "none";
        }
    }

    /** An item of {@code snat}. */
    record Snat(IpAddress source) implements Setting {
        @Override
        public Key key() {
            return Key.SNAT;
        }

        @Override
        public String toString() {
            return source.toString();
        }
    }

    /**
     * An item of {@code floating-ip}.
     *
     * @param device null to find the device from the address
     */
    record FloatingIp(IpAddress address, @Nullable String device) implements Setting {
        @Override
        public Key key() {
            return Key.FLOATING_IP;
        }

        @Override
        public String toString() {
            return address + (device == null ? "" : " dev " + device);
        }
    }

    /**
     * An item of {@code floating-ip} that asks for an address from a pool, in each family that the pool and the container have.
     *
     * @param device null to find the device from the address
     */
    record PooledIp(String pool, @Nullable String device) implements Setting {
        @Override
        public Key key() {
            return Key.FLOATING_IP;
        }

        @Override
        public String toString() {
            return "@" + pool + (device == null ? "" : " dev " + device);
        }
    }

    /**
     * An item of {@code routes} that has a gateway.
     *
     * @param destination null for "default", which covers every family that the gateway has
     * @param gateway an address, a container, or the host
     * @param device null to find the device from the gateway's address
     */
    record RouteVia(
            @Nullable Cidr destination,
            Peer gateway,
            @Nullable String device) implements Setting {
        @Override
        public Key key() {
            return Key.ROUTES;
        }

        @Override
        public String toString() {
            return (destination == null ? "default" : destination.toString()) + " via " + gateway
                    + (device == null ? "" : " dev " + device);
        }
    }

    /** An item of {@code routes} whose type is blackhole, unreachable or prohibit. */
    record DropRoute(Route.Type type, Cidr destination) implements Setting {
        @Override
        public Key key() {
            return Key.ROUTES;
        }

        @Override
        public String toString() {
            return type + " " + destination;
        }
    }

    /**
     * An item of {@code neighbors}.
     *
     * @param device null to find the device from the address
     */
    record FixedNeighbor(
            IpAddress address, Mac mac, @Nullable String device) implements Setting {
        @Override
        public Key key() {
            return Key.NEIGHBORS;
        }

        @Override
        public String toString() {
            return address + "=" + mac + (device == null ? "" : " dev " + device);
        }
    }

    /** An item of the localhost setting, which makes a peer's port appear on the container's own 127.0.0.1. */
    record Localhost(int localPort, Peer peer, Ports port) implements Setting {
        @Override
        public Key key() {
            return Key.LOCALHOST;
        }

        @Override
        public String toString() {
            return localPort + "=" + peer + ":" + port;
        }
    }

    /** An item of the localhost setting without a port, which stands for every port that the peer exposes. */
    record LocalhostAll(Peer peer) implements Setting {
        @Override
        public Key key() {
            return Key.LOCALHOST;
        }

        @Override
        public String toString() {
            return peer.toString();
        }
    }

    /** The value of {@code service}. */
    record Membership(String service) implements Setting {
        @Override
        public Key key() {
            return Key.SERVICE;
        }

        @Override
        public String toString() {
            return service;
        }
    }

    /** The value of {@code dns}. */
    record Dns(boolean on) implements Setting {
        @Override
        public Key key() {
            return Key.DNS;
        }

        @Override
        public String toString() {
            return on ? "on" : "off";
        }
    }

    /**
     * An item of the networks setting.
     *
     * @param addresses at most one address per family; netmoor allocates the others
     */
    record Attachment(
            String network,
            List<IpAddress> addresses,
            @Nullable Mac mac,
            @Nullable String ifname) implements Setting {
        @Override
        public Key key() {
            return Key.NETWORKS;
        }

        @Override
        public String toString() {
            return network
                    + addresses.stream().map(address -> " ip=" + address).collect(Collectors.joining())
                    + (mac == null ? "" : " mac=" + mac)
                    + (ifname == null ? "" : " ifname=" + ifname);
        }
    }

    /** An item of {@code security-groups}: the name or ID of a group in Neutron, or {@code none}. */
    record SecurityGroup(String name) implements Setting {
        @Override
        public Key key() {
            return Key.SECURITY_GROUPS;
        }

        @Override
        public String toString() {
            return name;
        }
    }
}
