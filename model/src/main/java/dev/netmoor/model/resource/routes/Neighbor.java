package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A permanent ARP or NDP entry. Entries that the kernel learned are not resources.
 *
 * @param device null in a desired neighbor whose device is not resolved yet
 */
public record Neighbor(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("mac") Mac mac,
        @JsonProperty("device") @Nullable String device)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.NEIGHBOR;
    }

    @Override
    public Object key() {
        return List.of(address, Optional.ofNullable(device));
    }

    @Override
    public String toString() {
        return "neighbor " + address + " at " + mac + (device == null ? "" : " dev " + device);
    }
}
