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

/** One item of a setting. Each prints in a canonical form that parses back to it. */
public sealed interface Setting {
    Key key();

    /** {@code links}. The peer is named or labelled. */
    record Link(Peer peer, String alias) implements Setting {
        @Override
        public Key key() {
            return Key.LINKS;
        }

        @Override
        public String toString() {
            return peer.toString().equals(alias) ? alias : peer + ":" + alias;
        }
    }

    /** {@code docker-links}: whether the container's own {@code --link}s get link variables. */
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

    /** {@code share-env}: the variables that linking containers may see. */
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

    /** {@code hosts}. */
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
     * {@code publish}. The host's ports are as many as the container's, or a range to choose one from.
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

    /** {@code publish: all}: every exposed port, on host ports that netmoor chooses. */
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

    /** {@code allow} or {@code egress}. */
    record Allow(Direction direction, Traffic traffic, Peer peer) implements Setting {
        @Override
        public Key key() {
            return Key.guarding(direction);
        }

        @Override
        public String toString() {
            return traffic + " " + direction.preposition() + " " + peer;
        }
    }

    /** {@code allow: none} or {@code egress: none}: closes that direction, and opens nothing. */
    record AllowNone(Direction direction) implements Setting {
        @Override
        public Key key() {
            return Key.guarding(direction);
        }

        @Override
        public String toString() {
            return "none";
        }
    }

    /** {@code snat}. */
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
     * {@code floating-ip}.
     *
     * @param device null to find it from the address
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
     * {@code routes}: through a gateway.
     *
     * @param destination null for "default", which is every family that the gateway has
     * @param gateway one address, a container, or the host
     * @param device null to find it from the gateway's address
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

    /** {@code routes}: to nowhere. The type is blackhole, unreachable or prohibit. */
    record DeadEnd(Route.Type type, Cidr destination) implements Setting {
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
     * {@code neighbors}.
     *
     * @param device null to find it from the address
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

    /** The key localhost: a peer's port on the container's own 127.0.0.1. */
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

    /** {@code service}. */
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

    /** {@code dns}. */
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

    /** The key networks.
     *
     * @param addresses at most one of each family; netmoor chooses the rest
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
}
