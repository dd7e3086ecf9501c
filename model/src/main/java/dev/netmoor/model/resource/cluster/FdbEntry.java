package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Tells a VXLAN device which node has a MAC address. Entries for the all-zero MAC receive flooded frames. */
public record FdbEntry(
        @JsonProperty("device") String device,
        @JsonProperty("mac") Mac mac,
        @JsonProperty("host") IpAddress host) implements Resource {
    public static final Mac EVERY_OTHER = new Mac(0);

    @Override
    public Kind kind() {
        return Kind.FDB;
    }

    @Override
    public Object key() {
        return mac.equals(EVERY_OTHER) ? this : List.of(device, mac);
    }

    @Override
    public String toString() {
        return "forward " + (mac.equals(EVERY_OTHER) ? "broadcasts" : mac) + " on " + device + " to " + host;
    }
}
