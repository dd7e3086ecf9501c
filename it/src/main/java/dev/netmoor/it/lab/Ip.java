package dev.netmoor.it.lab;

import com.google.common.net.InetAddresses;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.ProtocolFamily;
import java.net.StandardProtocolFamily;

/** An IP address whose {@code toString} is the usual notation, for use in labels and commands. */
public record Ip(InetAddress inet) {
    public static Ip of(String literal) {
        return new Ip(InetAddresses.forString(literal));
    }

    /** With brackets when it is IPv6, as in a URL or {@code -p}. */
    public String bracketed() {
        return InetAddresses.toUriString(inet);
    }

    ProtocolFamily family() {
        return inet instanceof Inet6Address ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET;
    }

    @Override
    public String toString() {
        return InetAddresses.toAddrString(inet);
    }
}
