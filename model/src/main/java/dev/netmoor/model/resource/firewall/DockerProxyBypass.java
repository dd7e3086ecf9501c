package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * Forwards a port in the kernel instead of through docker-proxy, so that the firewall sees the real client.
 *
 * @param forEveryone false if it applies only to clients that have an outbound default deny
 */
public record DockerProxyBypass(
        @JsonProperty("from") Binding from,
        @JsonProperty("target") IpAddress target,
        @JsonProperty("targetPort") int targetPort,
        @JsonProperty("forEveryone") boolean forEveryone)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.DOCKER_PROXY_BYPASS;
    }

    @Override
    public Object key() {
        return List.of(from, forEveryone);
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(target);
    }

    @Override
    public String toString() {
        return "bypass docker-proxy " + from + " -> " + target.bracketed() + ":" + targetPort
                + (forEveryone ? "" : " for guarded clients");
    }
}
