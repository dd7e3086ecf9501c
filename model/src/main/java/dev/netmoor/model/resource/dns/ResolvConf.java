package dev.netmoor.model.resource.dns;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** A container's resolv.conf names this server in place of Docker's. All else in it stays. */
public record ResolvConf(@JsonProperty("server") IpAddress server) implements Resource {
    /** On the container's own loopback, where the daemon listens. */
    public static final ResolvConf NETMOOR = new ResolvConf(IpAddress.parse("127.0.0.109"));

    /** Port 53 is redirected to this one, so that the container can still run a DNS server of its own. */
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
