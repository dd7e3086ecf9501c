package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** Keeps an address from being used on any bridge port but those that have a {@link Pin} for it. */
public record Reservation(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.RESERVATION;
    }

    @Override
    public Object key() {
        return address;
    }

    @Override
    public List<IpAddress> parties() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "reserve " + address + " for its owner";
    }
}
