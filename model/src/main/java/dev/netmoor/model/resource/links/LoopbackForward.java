package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * DNATs one container's traffic to a port of its gateway to the same port on the host's 127.0.0.1.
 *
 * @param device the host device that leads to the container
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
