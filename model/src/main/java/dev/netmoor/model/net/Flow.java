package dev.netmoor.model.net;

/**
 * A connection as conntrack records it.
 *
 * @param destination the destination of the first packet
 * @param responder the destination after DNAT, which equals {@code destination} if there was none
 * @param seenAs the source address after SNAT
 * @param ours whether netmoor did the DNAT or, if there was none, the SNAT
 * @param answered whether conntrack has seen a reply
 */
public record Flow(
        Protocol protocol,
        End source,
        End destination,
        End responder,
        IpAddress seenAs,
        boolean ours,
        boolean answered) {
    public record End(IpAddress address, int port) {}
}
