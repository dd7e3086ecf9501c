package dev.netmoor.reconciler.plan;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.cluster.membership.EtcdDiff;
import java.util.List;

/** A compare-and-swap on one of this host's keys in etcd. */
public record EtcdAction(EtcdDiff.Swap swap) implements PlannedAction {
    /**
     * Plans the writes that make etcd hold this host's desired records. The plan is empty while etcd is unreachable.
     *
     * @param observed the state of etcd that the desired records were computed from
     */
    public static List<EtcdAction> plan(List<ClusterRecord> desired, ClusterState observed, String node) {
        return observed.current()
                ? EtcdDiff.forOwnRecords(desired, observed, node).stream()
                        .map(EtcdAction::new)
                        .toList()
                : List.of();
    }

    @Override
    public Change.Action action() {
        if (swap.before() == null) {
            return Change.Action.ADD;
        }
        return swap.after() == null ? Change.Action.REMOVE : Change.Action.REPLACE;
    }

    @Override
    public String target() {
        return swap.key();
    }

    @Override
    public Provenance provenance() {
        return Provenance.ETCD;
    }

    /** Omits the values, because a container's record holds its shared environment variables. */
    @Override
    public String toString() {
        return action() + " " + target();
    }
}
