package dev.netmoor.model.net;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An interface in a container, with the addresses that another program has given it. */
public record AddressedInterface(@Nullable Mac mac, List<IpAddress> addresses) {
    public AddressedInterface {
        addresses = List.copyOf(addresses);
    }
}
