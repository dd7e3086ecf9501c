package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * DNAT of what one container sends to one port of its gateway, to the same port of the host's 127.0.0.1.
 *
 * @param device the host's device that the container is behind
 */
public record LoopbackForward(
        @JsonProperty("device") String device,
        @JsonProperty("client") IpAddress client,
        @JsonProperty("dialled") Binding dialled)
        implements Resource {
    public static final IpAddress TARGET = IpAddress.parse("127.0.0.1");

    @Override
    public Kind kind() {
        return Kind.LOOPBACK_FORWARD;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(client);
    }

    @Override
    public String toString() {
        return "forward " + client + " on " + device + " from " + dialled + " to " + TARGET;
    }
}
