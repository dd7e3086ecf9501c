package dev.netmoor.model.resource.dns;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Drops all packets to a name server on a container's loopback, on any port, unless they were redirected. */
public record ResolverFilter(@JsonProperty("server") IpAddress server) implements Resource {
    /** The filter for Docker's embedded server, which listens on random ports behind a DNAT of port 53. */
    public static final ResolverFilter DOCKER = new ResolverFilter(IpAddress.parse("127.0.0.11"));

    @Override
    public Kind kind() {
        return Kind.RESOLVER_FILTER;
    }

    @Override
    public Object key() {
        return server;
    }

    @Override
    public String toString() {
        return "resolver guard on " + server;
    }
}
