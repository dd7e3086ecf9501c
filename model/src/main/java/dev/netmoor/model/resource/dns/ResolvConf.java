package dev.netmoor.model.resource.dns;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Replaces the name servers in a container's resolv.conf with this one, and leaves the other lines alone. */
public record ResolvConf(@JsonProperty("server") IpAddress server) implements Resource {
    /** The address on the container's own loopback at which the daemon listens. */
    public static final ResolvConf NETMOOR = new ResolvConf(IpAddress.parse("127.0.0.109"));

    /** Port 53 is redirected to this port, so that the container can still run its own DNS server. */
    public static final int LISTENING_PORT = 109;

    @Override
    public Kind kind() {
        return Kind.RESOLV_CONF;
    }

    @Override
    public Object key() {
        return kind();
    }

    @Override
    public String toString() {
        return "nameserver " + server;
    }
}
