package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.reconciler.cloud.CloudSyncer;
import dev.netmoor.reconciler.cloud.aws.AwsCloud;
import dev.netmoor.reconciler.cloud.neutron.NeutronCloud;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import java.util.function.Supplier;

/** Says when each cloud is needed. Until then, none of its classes is loaded. */
final class Clouds {
    private Clouds() {}

    static CloudSyncer aws(EtcdSyncer etcd, Runnable requestEvaluation) {
        return new CloudSyncer("AWS", Clouds::needsAws, () -> AwsCloud.open(etcd), requestEvaluation);
    }

    /** The loop does not exist yet when its syncers are made. */
    static CloudSyncer neutron(Supplier<Loop> loop, Runnable requestEvaluation) {
        return new CloudSyncer(
                Provenance.NEUTRON.place(),
                (inventory, desired) -> inventory.policy().openStack() != null,
                () -> NeutronCloud.open(DaemonConfig.hostname(), System.getenv(), loop.get()),
                requestEvaluation);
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
