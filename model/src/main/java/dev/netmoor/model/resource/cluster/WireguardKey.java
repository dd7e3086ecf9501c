package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Gives a WireGuard device its listening port and the private key that belongs to this public key. */
public record WireguardKey(
        @JsonProperty("device") String device,
        @JsonProperty("publicKey") String publicKey,
        @JsonProperty("port") int port)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.WIREGUARD_KEY;
    }

    @Override
    public Object key() {
        return device;
    }

    @Override
    public String toString() {
        return "WireGuard key " + publicKey + " port " + port + " dev " + device;
    }
}
