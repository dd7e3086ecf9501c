package dev.netmoor.model.resource.ports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Drops packets from or to 127.0.0.0/8 that arrive on a device, which {@code route_localnet} would let in. */
public record LoopbackGuard(@JsonProperty("device") String device) implements Resource {
    @Override
    public Kind kind() {
        return Kind.LOOPBACK_GUARD;
    }

    @Override
    public Object key() {
        return device;
    }

    @Override
    public String toString() {
        return "loopback guard on " + device;
    }
}
