package dev.netmoor.reconciler.cluster;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.util.List;

/** The TCP ports of a server. They differ from etcd's usual ones, on which the distribution's own service listens. */
final class ServerPorts {
    static final int MEMBERSHIP = 9417;
    static final int ETCD_CLIENTS = 9418;
    static final int ETCD_PEERS = 9419;

    private ServerPorts() {}

    static String url(Object address, int port) {
        return "https://" + address + ":" + port;
    }

    static IpAddress addressIn(String url) {
        return IpAddress.parse(URI.create(url).getHost());
    }

    /** Throws {@link BadInputException} if another program has one of the ports. */
    static void requireFree() {
        for (int port : List.of(MEMBERSHIP, ETCD_CLIENTS, ETCD_PEERS)) {
            try (ServerSocket probe = new ServerSocket()) {
                probe.setReuseAddress(true);
                probe.bind(new InetSocketAddress(port));
            } catch (IOException taken) {
                throw new BadInputException(
                        "a server needs TCP port " + port + " (" + taken.getMessage() + ")", "free that port");
            }
        }
    }
}
