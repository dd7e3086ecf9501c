package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonProperty;

/** An IP version. */
public enum Family {
    @JsonProperty("IPV4")
    IPV4(32),
    @JsonProperty("IPV6")
    IPV6(128);

    private final int bits;

    Family(int bits) {
        this.bits = bits;
    }

    /** Returns the name of the sysctl that turns on forwarding for this family. */
    public String forwardingSysctl() {
        return this == IPV4 ? "net.ipv4.ip_forward" : "net.ipv6.conf.all.forwarding";
    }

    public int bits() {
        return bits;
    }

    @Override
    public String toString() {
        return this == IPV4 ? "IPv4" : "IPv6";
    }
}
