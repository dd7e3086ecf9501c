package dev.netmoor.reconciler.cloud.neutron;

import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.plan.CloudAction;
import java.util.Set;
import java.util.TreeSet;

/** A change to one of this host's ports. */
sealed interface NeutronAction extends CloudAction {
    /** A new port is not bound and has no security group, so it passes nothing. */
    record Create(NeutronState.Claim claim, Change.Action action, String target, Provenance provenance)
            implements NeutronAction {
        Create(NeutronState.Claim claim) {
            this(claim, Change.Action.ADD, "port " + claim.name(), Provenance.NEUTRON);
        }
    }

    /** Binds the port and sets its groups in one request, so that it never becomes active with other groups. */
    record Update(String port, Set<String> groups, Change.Action action, String target, Provenance provenance)
            implements NeutronAction {
        Update(String port, Set<String> groups, Provenance provenance) {
            this(
                    port,
                    groups,
                    Change.Action.REPLACE,
                    "port " + port + " on this host with the security groups " + new TreeSet<>(groups),
                    provenance);
        }
    }

    /** Neutron takes no tags with a new port, so they are not what marks a port as this host's. */
    record Tag(String port, Change.Action action, String target, Provenance provenance) implements NeutronAction {
        Tag(String port, Provenance provenance) {
            this(port, Change.Action.ADD, "tags of the port " + port, provenance);
        }
    }

    record Delete(String port, Change.Action action, String target, Provenance provenance) implements NeutronAction {
        Delete(String port) {
            this(port, Change.Action.REMOVE, "port " + port, Provenance.unwanted(null));
        }
    }

    record Plug(String bridge, NeutronState.Port port, Change.Action action, String target, Provenance provenance)
            implements NeutronAction {
        Plug(String bridge, NeutronState.Port port, Provenance provenance) {
            this(
                    bridge,
                    port,
                    Change.Action.ADD,
                    port.vethId().hostEnd() + " in Open vSwitch's " + Text.printable(bridge),
                    provenance);
        }
    }

    record Unplug(String device, Change.Action action, String target, Provenance provenance) implements NeutronAction {
        Unplug(String device) {
            this(device, Change.Action.REMOVE, device + " in Open vSwitch", Provenance.unwanted(null));
        }
    }
}
