package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.reconciler.cloud.CloudSyncer;
import dev.netmoor.reconciler.cloud.aws.AwsCloud;
import dev.netmoor.reconciler.sync.EtcdSyncer;

/** Says when each cloud is needed. Until then, none of its classes is loaded. */
final class Clouds {
    private Clouds() {}

    static CloudSyncer aws(EtcdSyncer etcd, Runnable requestEvaluation) {
        return new CloudSyncer("AWS", Clouds::needsAws, () -> AwsCloud.open(etcd), requestEvaluation);
    }

    /** A node that has dropped its last such network still has routes to delete. */
    private static boolean needsAws(Inventory inventory, Desired desired) {
        return Membership.of(inventory)
                .filter(membership ->
                        membership.isAdmitted() && !membership.addresses().isEmpty())
                .filter(membership -> desired.docker().networks().stream().anyMatch(Network::isInVpc)
                        || membership.cluster().all(ClusterRecord.VpcRoute.class).stream()
                                .anyMatch(route -> route.madeBy().equals(membership.name())))
                .isPresent();
    }
}
