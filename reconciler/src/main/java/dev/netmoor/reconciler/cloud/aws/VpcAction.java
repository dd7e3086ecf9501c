package dev.netmoor.reconciler.cloud.aws;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.plan.CloudAction;
import org.jspecify.annotations.Nullable;

/** A change in a VPC, together with the change of its mark in etcd. */
sealed interface VpcAction extends CloudAction {
    record TurnOffSourceCheck(String networkInterface, Provenance provenance) implements VpcAction {
        @Override
        public Change.Action action() {
            return Change.Action.REMOVE;
        }

        @Override
        public String target() {
            return "source/destination check of " + networkInterface;
        }
    }

    /**
     * Makes the route and its mark as wanted.
     *
     * @param mark the present mark, if there is one
     * @param present the present route, if there is one
     */
    record PutRoute(
            ClusterRecord.VpcRoute wanted,
            ClusterRecord.@Nullable VpcRoute mark,
            VpcState.@Nullable Route present,
            Provenance provenance)
            implements VpcAction {
        @Override
        public Change.Action action() {
            return present == null ? Change.Action.ADD : Change.Action.REPLACE;
        }

        @Override
        public String target() {
            return describe(wanted);
        }
    }

    /** Deletes a mark, and its route if that is still netmoor's. */
    record RemoveRoute(ClusterRecord.VpcRoute mark, boolean hasRoute, Provenance provenance) implements VpcAction {
        @Override
        public Change.Action action() {
            return Change.Action.REMOVE;
        }

        @Override
        public String target() {
            return (hasRoute ? "" : "mark of the ") + describe(mark);
        }
    }

    private static String describe(ClusterRecord.VpcRoute route) {
        return "route " + route.block() + " to " + Text.printable(route.networkInterface() + " in " + route.table());
    }
}
