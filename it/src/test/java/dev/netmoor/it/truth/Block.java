package dev.netmoor.it.truth;

import com.google.common.net.InetAddresses;
import dev.netmoor.it.lab.Ip;
import java.net.Inet6Address;

/** A CIDR block. The expectations must share no code with netmoor, so they do not use its class. */
record Block(Ip base, int length) {
    static Block of(String text) {
        var parts = text.split("/");
        var base = Ip.of(parts[0]);
        return new Block(base, parts.length > 1 ? Integer.parseInt(parts[1]) : bits(base));
    }

    static boolean isBlock(String text) {
        return InetAddresses.isInetAddress(text.split("/")[0]);
    }

    static boolean isIpv6(Ip ip) {
        return ip.inet() instanceof Inet6Address;
    }

    boolean contains(Ip ip) {
        return isIpv6(ip) == isIpv6(base)
                && InetAddresses.toBigInteger(ip.inet())
                                .xor(InetAddresses.toBigInteger(base.inet()))
                                .bitLength()
                        <= bits(base) - length;
    }

    private static int bits(Ip ip) {
        return isIpv6(ip) ? 128 : 32;
    }
}
