package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** A WireGuard device has the private key that goes with this one, and listens on this port. */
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
