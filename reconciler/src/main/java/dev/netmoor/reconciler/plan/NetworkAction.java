package dev.netmoor.reconciler.plan;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;

/** A request to dockerd that brings its networks in line with the policy file. */
public sealed interface NetworkAction extends PlannedAction {
    record Create(PolicyFile.DeclaredNetwork declared) implements NetworkAction {
        @Override
        public Change.Action action() {
            return Change.Action.ADD;
        }

        @Override
        public String target() {
            return declared.network().name();
        }

        @Override
        public Provenance provenance() {
            return Provenance.ofDeclared(declared);
        }
    }

    record Remove(Network network) implements NetworkAction {
        @Override
        public Change.Action action() {
            return Change.Action.REMOVE;
        }

        @Override
        public String target() {
            return network.name();
        }

        @Override
        public Provenance provenance() {
            return Provenance.ofNetwork(null, network);
        }
    }
}
