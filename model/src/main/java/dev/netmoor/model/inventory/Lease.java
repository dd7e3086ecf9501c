package dev.netmoor.model.inventory;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.settings.Key;
import org.jspecify.annotations.Nullable;

/**
 * Records what was allocated to a container: host ports, an address, or a replica number. The container holds the lease
 * until it stops. After that the lease is only a preference, which keeps the allocation stable.
 *
 * @param item the canonical text of the setting
 * @param numbers the host ports, or the replica number
 * @param holder the ID and start time of the container that holds the lease, or null if none does
 */
public record Lease(
        @JsonProperty("container") String container,
        @JsonProperty("key") Key key,
        @JsonProperty("item") String item,
        @JsonProperty("numbers") PortRange numbers,
        @JsonProperty("holder") @Nullable String holder) {
    public static Lease ofAddress(String container, Key key, IpAddress address, String holder) {
        return new Lease(container, key, address.toString(), new PortRange(1, PortRange.HIGHEST), holder);
    }

    /** Describes something about a floating IP that does not depend on a running container. */
    public static Lease ofFloatingIp(String container, String item) {
        return new Lease(container, Key.FLOATING_IP, item, new PortRange(1, PortRange.HIGHEST), null);
    }

    public boolean isFor(Key settingKey, Object setting) {
        return key == settingKey && item.equals(setting.toString());
    }

    public Lease renamed(String name) {
        return name.equals(container) ? this : new Lease(name, key, item, numbers, holder);
    }

    public Lease withoutHolder() {
        return new Lease(container, key, item, numbers, null);
    }
}
