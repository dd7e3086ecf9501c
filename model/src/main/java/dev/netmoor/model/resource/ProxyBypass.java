package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/**
 * Forwards in the kernel what docker-proxy would relay, so that the firewall sees who is connecting to whom.
 *
 * @param forEveryone false if it is only for clients that have an outbound guard
 */
public record ProxyBypass(
        @JsonProperty("from") Binding from,
        @JsonProperty("target") IpAddress target,
        @JsonProperty("targetPort") int targetPort,
        @JsonProperty("forEveryone") boolean forEveryone)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.PROXY_BYPASS;
    }

    @Override
    public Object key() {
        return List.of(from, forEveryone);
    }

    @Override
    public List<IpAddress> parties() {
        return List.of(target);
    }

    @Override
    public String toString() {
        return "bypass docker-proxy " + from + " -> " + target.bracketed() + ":" + targetPort
                + (forEveryone ? "" : " for guarded clients");
    }
}
