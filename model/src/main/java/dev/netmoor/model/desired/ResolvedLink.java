package dev.netmoor.model.desired;

import dev.netmoor.model.net.IpAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one of a container's links leads now.
 *
 * @param peer as the setting names it
 * @param target the container that the peer stands for, or null while there is none to reach
 */
public record ResolvedLink(
        String container,
        String alias,
        String peer,
        @Nullable String target,
        List<IpAddress> addresses) {
    public ResolvedLink {
        addresses = List.copyOf(addresses);
    }
}
