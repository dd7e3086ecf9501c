package dev.netmoor.policies.ports;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import java.util.List;

/** Leaves a process of the host the one address that it listens on, when its port is published on all addresses. */
public record PortExemptionPolicy(List<PortGrants.SharedPort> sharedPorts) implements Policy {

    public static void select(PortGrants grants, Selection selection) {
        selection.addForHost(new PortExemptionPolicy(grants.sharedPorts()));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (PortGrants.SharedPort port : sharedPorts) {
            Provenance provenance = port.claim().provenance();
            output.addOnHost(new PortExemption(port.listener()), provenance);
            output.report(provenance.notice(
                    ProblemCode.PORT_IN_USE,
                    "a process on the host listens on " + port.listener() + ", so "
                            + port.claim().publish() + " is published on all addresses but that one",
                    "if that is not meant, stop the process or publish on another port"));
        }
    }
}
