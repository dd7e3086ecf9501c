package dev.netmoor.policies.explain;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.policies.topology.EndpointAddress;
import org.jspecify.annotations.Nullable;

/** Forms the question for the node that has the other end of a connection. */
final class OtherNodes {
    private OtherNodes() {}

    /** Returns null unless the server is on another node. A client from outside its network arrives from this node's gateway. */
    static TraceResult.@Nullable OtherNode ofServer(TraceEnd client, TraceEnd server, Traffic traffic) {
        EndpointAddress to = server.endpoint();
        if (to == null || !isRemote(server) || isRemote(client)) {
            return null;
        }
        EndpointAddress from = client.endpoint();
        IpAddress source = from != null && from.network().equals(to.network())
                ? from.ip()
                : to.network().ownBlocks().stream()
                        .filter(block -> block.family() == to.family())
                        .map(Network::gatewayOf)
                        .findFirst()
                        .orElseThrow();
        return new TraceResult.OtherNode(
                nodeOf(to), false, source.toString(), destination(to.ip().bracketed(), traffic));
    }

    /** Returns null unless the client is on another node, and that node can know whom it dials. */
    static TraceResult.@Nullable OtherNode ofClient(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        EndpointAddress from = client.endpoint();
        IpAddress address = dialled.address();
        if (from == null || !isRemote(client) || address == null) {
            return null;
        }
        String target = dialled.dnsName() == null ? address.bracketed() : dialled.toString();
        return new TraceResult.OtherNode(nodeOf(from), true, from.ip().toString(), destination(target, traffic));
    }

    static boolean isRemote(TraceEnd end) {
        return end.container() != null && end.container().isRemote();
    }

    /** The ID of a remote endpoint is its node's name. */
    private static String nodeOf(EndpointAddress remote) {
        return remote.endpoint().id();
    }

    private static String destination(String target, Traffic traffic) {
        return target + ":" + traffic.asPorts().map(Ports::toString).orElse(Traffic.ICMP.toString());
    }
}
