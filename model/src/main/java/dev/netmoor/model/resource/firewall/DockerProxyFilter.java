package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/**
 * Filters an IPv6 port that docker-proxy relays to IPv4, because a {@link DockerProxyBypass} cannot change the family.
 *
 * @param clients the clients that may connect, or null for the element that drops all other clients
 */
public record DockerProxyFilter(
        @JsonProperty("at") Binding at,
        @JsonProperty("guests") @Nullable Cidr clients) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DOCKER_PROXY_FILTER;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return (clients == null ? "drop other clients" : "allow " + clients.brief()) + " at docker-proxy " + at;
    }
}
