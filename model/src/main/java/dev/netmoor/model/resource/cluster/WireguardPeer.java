package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** A peer of a WireGuard device, with its allowed IPs in sorted order. */
public record WireguardPeer(
        @JsonProperty("device") String device,
        @JsonProperty("publicKey") String publicKey,
        @JsonProperty("host") IpAddress host,
        @JsonProperty("port") int port,
        @JsonProperty("blocks") List<Cidr> blocks)
        implements Resource {
    public WireguardPeer {
        blocks = blocks.stream().sorted().toList();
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
