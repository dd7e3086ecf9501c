package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Ip;

/**
 * One attempt to reach an address.
 *
 * @param device for an IPv6 link-local address; else empty
 * @param protocol "tcp", "udp" or "icmp"
 */
record Probe(ProbedNamespace from, Ip address, String device, String protocol, int port) {
    boolean isIpv6() {
        return Block.isIpv6(address);
    }

    /** Returns the port and protocol in the syntax of {@code netmoor why}. */
    String traffic() {
        return protocol.equals("icmp") ? protocol : port + "/" + protocol;
    }

    @Override
    public String toString() {
        return from.name() + " -> " + address.bracketed() + ":" + traffic();
    }
}
