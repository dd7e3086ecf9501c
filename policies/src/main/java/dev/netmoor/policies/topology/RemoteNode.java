package dev.netmoor.policies.topology;

import dev.netmoor.policies.cluster.membership.NodeRecords;
import java.util.List;

/**
 * Another host of the cluster.
 *
 * @param containers its containers on the networks that this host shares, under the names that they have there
 */
public record RemoteNode(NodeRecords records, List<ResolvedContainer> containers) {
    public String name() {
        return records.name();
    }
}
