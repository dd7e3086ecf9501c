package dev.netmoor.model.desired;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import java.util.List;

/**
 * What the kernel must hold for one direction of a container's firewall, or for its routes. A separate policy computes
 * it, so the kernel can be checked against it even if the policy for the resources has failed.
 *
 * @param needs the elements without which packets pass that should be dropped
 * @param cutoffs the fallback rules that apply while any of those elements is not in force
 */
public record Restriction(Provenance provenance, List<Resource> needs, List<Cutoff> cutoffs) {
    /** Keeps a container cut off, for use when a bug leaves it unknown what the container's settings need. */
    public static Restriction cuttingOff(Provenance provenance, List<Cutoff> cutoffs) {
        return new Restriction(provenance, List.copyOf(cutoffs), cutoffs);
    }

    /** Whether the cutoffs must stay even while the kernel has all that is needed. */
    public boolean needsItsCutoffs() {
        return needs.equals(cutoffs);
    }
}
