package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** SNATs traffic that enters a cluster network for another node, so that the replies return through this node. */
public record ClusterSnat(
        @JsonProperty("far") Cidr far,
        @JsonProperty("source") IpAddress source) implements Resource {
    @Override
    public Kind kind() {
        return Kind.CLUSTER_SNAT;
    }

    @Override
    public Object key() {
        return far;
    }

    @Override
    public String toString() {
        return "reach " + far.brief() + " as " + source;
    }
}
