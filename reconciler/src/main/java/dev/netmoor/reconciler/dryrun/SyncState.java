package dev.netmoor.reconciler.dryrun;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.plan.CloudState;
import dev.netmoor.reconciler.plan.DnsListener;
import dev.netmoor.reconciler.plan.EtcdAction;
import dev.netmoor.reconciler.plan.ListenerAction;
import dev.netmoor.reconciler.plan.NetworkPlan;
import dev.netmoor.reconciler.plan.PlannedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a dry run knows about the state that only the daemon reconciles. No action is planned for an unknown part.
 *
 * @param daemonRuns false if the plan is for {@code netmoor apply}
 * @param networksKnown whether Docker's list of networks is current, and the daemon is Docker's network driver
 * @param etcdKnown whether the inventory's copy of etcd comes from a running daemon
 * @param listeners the running DNS listeners, or null if they are unknown
 * @param clouds what the daemon last read from each cloud that answers
 */
public record SyncState(
        boolean daemonRuns,
        boolean networksKnown,
        boolean etcdKnown,
        @Nullable Set<DnsListener> listeners,
        List<CloudState> clouds) {
    public static final SyncState NO_DAEMON = new SyncState(false, false, false, null, List.of());

    /** A snapshot file or a simulated host is assumed to have a daemon, whose state is unknown. */
    public static final SyncState UNKNOWN = new SyncState(true, false, false, null, List.of());

    /** Returns the desired state as the daemon, or else {@code netmoor apply}, would compute it. */
    public Desired evaluate(Inventory inventory) {
        return daemonRuns ? Policies.evaluate(inventory) : Policies.evaluateWithoutDaemon(inventory);
    }

    public SyncState withNetworksKnown() {
        return new SyncState(daemonRuns, true, etcdKnown, listeners, clouds);
    }

    List<PlannedAction> plan(Inventory inventory, Desired desired) {
        List<PlannedAction> actions = new ArrayList<>();
        if (listeners != null) {
            actions.addAll(ListenerAction.plan(inventory, desired, listeners));
        }
        if (networksKnown) {
            actions.addAll(NetworkPlan.of(inventory, desired).actions());
        }
        ClusterConfig cluster = inventory.policy().cluster();
        if (etcdKnown && cluster != null) {
            actions.addAll(EtcdAction.plan(desired.clusterRecords(), inventory.cluster(), cluster.node()));
        }
        clouds.stream()
                .filter(cloud -> cloud.suits(inventory))
                .forEach(cloud -> actions.addAll(cloud.plan(inventory, desired).actions()));
        return actions;
    }
}
