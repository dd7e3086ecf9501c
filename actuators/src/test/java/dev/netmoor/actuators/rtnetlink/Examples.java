package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;

/** The set-up script for a namespace, and resources of every kind that fit it. */
final class Examples {
    /** The script turns off link-local addresses, because their routes would appear a moment later. */
    static final String SET_UP = """
            sysctl -qw net.ipv6.conf.default.addr_gen_mode=1
            ip link add eth0 type veth peer name far
            ip link set far up
            ip link set eth0 up
            ip address add 10.1.0.2/24 dev eth0
            ip address add fd01::2/64 dev eth0 nodad
            until ip link show eth0 | grep -q 'state UP' && ip -6 route show table local | grep -q fd01::2; do :; done
            """;

    static final Device BRIDGE =
            new Device("br0", "bridge", Mac.parse("02:00:00:00:00:b0"), 1400, true, null, null, null);
    static final Neighbor NEIGHBOR = new Neighbor(IpAddress.parse("10.1.0.200"), Mac.parse("02:00:00:00:00:01"), null);

    static final Resource[] ALL = {
        BRIDGE,
        address("10.2.0.1", 24),
        address("fd02::1", 64),
        via("0.0.0.0/0", "10.1.0.9"),
        via("fd08::/64", "fd01::9"),
        Route.dropRoute(Route.Type.BLACKHOLE, Cidr.parse("10.66.0.0/16")),
        Route.dropRoute(Route.Type.PROHIBIT, Cidr.parse("10.67.0.1/32")),
        Route.dropRoute(Route.Type.UNREACHABLE, Cidr.parse("fd66::/48")),
        NEIGHBOR,
        new Neighbor(IpAddress.parse("fd01::200"), Mac.parse("02:00:00:00:00:02"), null)
    };

    private Examples() {}

    static Address address(String address, int length) {
        return new Address(BRIDGE.name(), IpAddress.parse(address), length);
    }

    static Route via(String destination, String gateway) {
        return Route.via(Cidr.parse(destination), IpAddress.parse(gateway), null);
    }
}
