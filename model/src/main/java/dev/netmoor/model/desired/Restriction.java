package dev.netmoor.model.desired;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import java.util.List;

/**
 * One direction of a container's firewall, or what its routes close. It is worked out apart from the resources that are
 * wanted, so that what the kernel holds can be checked against it even if their policy failed.
 *
 * @param needs the elements without which packets pass that should be dropped
 * @param cutoffs what stands in for them while any is not in force
 */
public record Restriction(Provenance provenance, List<Resource> needs, List<Cutoff> cutoffs) {}
