package dev.netmoor.model.resource.services;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * One backend's part of the new connections to a service port. Each connection falls into one of {@link #BUCKETS}
 * buckets.
 *
 * @param virtual whether the frontend is a virtual IP and not an address of the host
 * @param sticky whether the client's address picks the bucket instead of a random number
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
    /** The number is divisible by many common backend counts. */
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
