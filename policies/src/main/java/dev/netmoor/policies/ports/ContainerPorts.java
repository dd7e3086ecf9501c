package dev.netmoor.policies.ports;

import com.google.common.collect.Lists;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one container's {@code publish} items claim.
 *
 * @param problems about the items that can claim nothing
 * @param fixedGrants a grant for each claim that names its ports, which it gets unless something else wants them
 * @param fixedPorts the ports of those grants
 * @param boundClaims the claims on one particular address of the host
 */
record ContainerPorts(
        ResolvedContainer container,
        List<PortClaim> claims,
        List<Problem> problems,
        List<PortGrant> fixedGrants,
        PortSet fixedPorts,
        List<PortClaim> boundClaims) {

    record Resolver(ResolvedContainer container) implements Computation<ContainerPorts> {
        @Override
        public ContainerPorts compute() {
            return of(container);
        }
    }

    private static ContainerPorts of(ResolvedContainer container) {
        List<Family> families = Stream.of(Family.values())
                .filter(family -> container.dnatTarget(family).isPresent())
                .toList();
        PortClaim.Claimant claimant = PortClaim.Claimant.of(container);
        List<PortClaim> claims = new ArrayList<>();
        List<PortClaim> boundClaims = new ArrayList<>();
        List<Problem> problems = new ArrayList<>();
        List<PortGrant> fixed = new ArrayList<>();
        for (SourcedSetting<Setting.Publish> item : itemsOf(container)) {
            IpAddress bound = item.setting().hostAddress();
            PortClaim claim = new PortClaim(
                    claimant,
                    item,
                    bound == null
                            ? families
                            : families.stream().filter(bound.family()::equals).toList());
            if (!container.hasOwnNamespace() || claim.families().isEmpty()) {
                problems.add(problemOf(container, claim));
                continue;
            }
            claims.add(claim);
            if (bound != null && !bound.isAny() && !bound.isLoopback()) {
                boundClaims.add(claim);
            }
            PortRange ports = claim.fixedPorts();
            if (ports != null) {
                fixed.add(new PortGrant(claim, ports));
            }
        }
        return new ContainerPorts(
                container,
                claims,
                problems,
                fixed,
                PortSet.of(Lists.transform(fixed, PortGrant::hostPorts)),
                boundClaims);
    }

    boolean leavesChoices() {
        return fixedGrants.size() < claims.size();
    }

    /** The item {@code all} stands for each exposed port that no other item publishes. */
    private static List<SourcedSetting<Setting.Publish>> itemsOf(ResolvedContainer container) {
        List<SourcedSetting<Setting.Publish>> stated = container.settings().all(Setting.Publish.class);
        List<SourcedSetting<Setting.Publish>> items = new ArrayList<>(stated);
        for (SourcedSetting<Setting.PublishAll> all : container.settings().all(Setting.PublishAll.class)) {
            List<Ports> unpublished = container.docker().exposed().stream()
                    .flatMap(exposed -> exposed.range().stream()
                            .mapToObj(port -> new Ports(exposed.protocol(), PortRange.of(port))))
                    .filter(port -> stated.stream()
                            .noneMatch(item -> item.setting().containerPorts().overlaps(port)))
                    .toList();
            Ports.merged(unpublished)
                    .forEach(ports ->
                            items.add(new SourcedSetting<>(new Setting.Publish(null, null, ports), all.origin())));
        }
        return items;
    }

    private static Problem problemOf(ResolvedContainer container, PortClaim claim) {
        IpAddress bound = claim.publish().hostAddress();
        return container
                .problemIfNamespaceNotOwn(claim.provenance())
                .orElseGet(() -> claim.provenance()
                        .pending(
                                ProblemCode.ADDRESS_MISSING,
                                "it has no " + (bound == null ? "" : bound.family() + " ") + "address that "
                                        + claim.publish() + " could lead to",
                                "connect it to a bridge network that is not internal"));
    }
}
