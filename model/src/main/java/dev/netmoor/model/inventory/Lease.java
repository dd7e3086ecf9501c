package dev.netmoor.model.inventory;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.settings.Key;
import org.jspecify.annotations.Nullable;

/**
 * Something that a container was given: host ports, an address, or its number in a service. While the same run of
 * the container goes on, the lease makes it the present holder. After that it is a preference, which keeps a choice stable.
 *
 * @param item the setting's canonical text
 * @param numbers the host's ports, or the one number
 * @param holder the ID and start time of the run that holds it, or null if none does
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

    public boolean isFor(Key wanted, Object setting) {
        return key == wanted && item.equals(setting.toString());
    }

    public Lease renamed(String name) {
        return name.equals(container) ? this : new Lease(name, key, item, numbers, holder);
    }

    public Lease withoutHolder() {
        return new Lease(container, key, item, numbers, null);
    }
}
