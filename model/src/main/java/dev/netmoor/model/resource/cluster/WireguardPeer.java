package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * A peer of a WireGuard device, with its allowed IPs in sorted order.
 *
 * @param connected whether a handshake has recently succeeded. The kernel then follows the peer's packets to its endpoint,
 *     which may be that of a NAT
 */
public record WireguardPeer(
        @JsonProperty("device") String device,
        @JsonProperty("publicKey") String publicKey,
        @JsonProperty("host") IpAddress host,
        @JsonProperty("port") int port,
        @JsonProperty("blocks") List<Cidr> blocks,
        @JsonProperty("connected") boolean connected)
        implements Resource {
    public WireguardPeer {
        blocks = blocks.stream().sorted().toList();
    }

    /** Returns this peer with the endpoint that the kernel has learned, if it has. */
    public WireguardPeer following(WireguardPeer present) {
        return present.connected
                ? new WireguardPeer(device, publicKey, present.host, present.port, blocks, true)
                : this;
    }

    @Override
    public Kind kind() {
        return Kind.WIREGUARD_PEER;
    }

    @Override
    public Object key() {
        return List.of(device, publicKey);
    }

    @Override
    public String toString() {
        return "WireGuard peer " + publicKey + " at " + host.bracketed() + ":" + port + " for " + blocks;
    }
}
