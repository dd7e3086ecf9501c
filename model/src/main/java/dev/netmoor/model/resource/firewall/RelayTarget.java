package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * A TCP port that docker-proxy relays to. A connection that the proxy began before the container had a {@link KnownVeth}
 * may carry an outside client's request, so its retransmitted SYN is answered with a reset.
 */
public record RelayTarget(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("port") int port) implements Resource {

    @Override
    public Kind kind() {
        return Kind.RELAY_TARGET;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "reset early connections of docker-proxy to " + address.bracketed() + ":" + port;
    }
}
