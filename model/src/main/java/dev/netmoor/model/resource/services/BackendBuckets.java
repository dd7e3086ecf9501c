package dev.netmoor.model.resource.services;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * One member's part of the new connections to a service's port. Each connection falls into one of {@link #BUCKETS}.
 *
 * @param virtual whether the front is a virtual IP, and not the host's own address
 * @param sticky whether the client's address picks the bucket, and not chance
 */
public record BackendBuckets(
        @JsonProperty("front") Binding front,
        @JsonProperty("virtual") boolean virtual,
        @JsonProperty("sticky") boolean sticky,
        @JsonProperty("firstBucket") int firstBucket,
        @JsonProperty("lastBucket") int lastBucket,
        @JsonProperty("target") IpAddress target,
        @JsonProperty("targetPort") int targetPort)
        implements Resource {
    /** Many counts of members divide it evenly. */
    public static final int BUCKETS = 240;

    @Override
    public Kind kind() {
        return Kind.BACKEND_BUCKETS;
    }

    @Override
    public Object key() {
        return List.of(front, virtual, sticky, firstBucket, lastBucket);
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(target);
    }

    @Override
    public String toString() {
        return "balance " + front + (sticky ? " by client" : "") + ", buckets " + firstBucket + "-" + lastBucket
                + " -> " + target.bracketed() + ":" + targetPort;
    }
}
