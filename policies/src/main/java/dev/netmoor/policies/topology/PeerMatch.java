package dev.netmoor.policies.topology;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The running containers that a peer in a setting stands for.
 *
 * @param service null unless the peer names a service
 * @param containers for a service, all of its members in order of number, healthy or not
 */
public record PeerMatch(@Nullable Service service, List<ResolvedContainer> containers) {
    /** Leaves out the members of a service that cannot take requests. */
    public List<ResolvedContainer> serving() {
        return service == null ? containers : service.healthy();
    }
}
