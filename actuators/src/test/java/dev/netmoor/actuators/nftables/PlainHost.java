package dev.netmoor.actuators.nftables;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;

/** The addresses that plain-host.sh assigns in each family. */
enum PlainHost {
    IPV4(Family.IPV4, "192.0.2.", "172.17.0.", "172.18.0.", "172.19.0."),
    IPV6(Family.IPV6, "2001:db8::", "fd00:17::", "fd00:18::", "fd00:19::");

    private final Family family;
    private final String outside;
    private final String br0;
    private final String br1;
    private final String unused;

    PlainHost(Family family, String outside, String br0, String br1, String unused) {
        this.family = family;
        this.outside = outside;
        this.br0 = br0;
        this.br1 = br1;
        this.unused = unused;
    }

    Family family() {
        return family;
    }

    String any() {
        return IpAddress.any(family).toString();
    }

    /** Returns the host's address on the link to the client. */
    String host() {
        return outside + 1;
    }

    String client() {
        return outside + 2;
    }

    /** Returns the host's address on br0. */
    String gateway() {
        return br0 + 1;
    }

    String web() {
        return br0 + 2;
    }

    String peer() {
        return br0 + 3;
    }

    String db() {
        return br1 + 2;
    }

    /** Returns an address that no namespace has. */
    String virtual() {
        return unused + 1;
    }

    Cidr subnetOf(String address) {
        return new Cidr(IpAddress.parse(address), family == Family.IPV4 ? 24 : 64);
    }
}
