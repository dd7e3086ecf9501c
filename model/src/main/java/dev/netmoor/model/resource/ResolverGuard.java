package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;

/** Drops all that is sent to a name server on a container's loopback, at any port, unless it was redirected. */
public record ResolverGuard(@JsonProperty("server") IpAddress server) implements Resource {
    /** For Docker's own server, which listens on random ports behind its DNAT of port 53. */
    public static final ResolverGuard DOCKER = new ResolverGuard(IpAddress.parse("127.0.0.11"));

    @Override
    public Kind kind() {
        return Kind.RESOLVER_GUARD;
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
