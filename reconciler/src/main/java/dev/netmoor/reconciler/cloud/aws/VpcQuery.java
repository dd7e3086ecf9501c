package dev.netmoor.reconciler.cloud.aws;

import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.policies.cluster.membership.Membership;
import java.util.Objects;
import java.util.Optional;

/**
 * All the settings on which a read of the VPC depends.
 *
 * @param address the node's address, by which its network interface is found
 */
record VpcQuery(ClusterConfig.Aws settings, IpAddress address) {
    static Optional<VpcQuery> of(Inventory inventory) {
        return Membership.of(inventory)
                .flatMap(membership -> membership.addresses().stream()
                        .findFirst()
                        .map(own -> new VpcQuery(
                                Objects.requireNonNullElse(membership.settings().aws(), ClusterConfig.Aws.AUTOMATIC),
                                own.address())));
    }
}
