package dev.netmoor.policies.ports;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One container's {@code publish} items: what they claim, and what follows from the ports that they are granted. */
public final class ContainerPorts {

    /** @param bound the grants on one particular address of the host */
    record Outcome(
            List<PortClaim.Grant> grants, PolicyOutput output, List<Lease> leases, List<PortClaim.Grant> bound) {}

    private final ResolvedContainer member;
    private final Map<Family, Topology.EndpointAddress> fronts = new EnumMap<>(Family.class);
    private final List<PortClaim> claims = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();
    private final List<PortClaim.Grant> asNamed;
    private final PortSet named;
    private @Nullable Outcome outcome;

    ContainerPorts(ResolvedContainer member, Topology topology) {
        this.member = member;
        for (Family family : Family.values()) {
            topology.dnatTarget(member, family).ifPresent(seat -> fronts.put(family, seat));
        }
        PortClaim.Claimant claimant = PortClaim.Claimant.of(member);
        List<Family> families = List.copyOf(fronts.keySet());
        itemsOf(member).forEachOrdered(item -> {
            IpAddress bound = item.setting().hostAddress();
            PortClaim claim = new PortClaim(
                    claimant,
                    item,
                    bound == null
                            ? families
                            : families.stream().filter(bound.family()::equals).toList());
            problemOf(member, claim).ifPresentOrElse(problems::add, () -> claims.add(claim));
        });
        asNamed = claims.stream()
                .flatMap(claim -> Stream.ofNullable(claim.namedPorts()).map(ports -> new PortClaim.Grant(claim, ports)))
                .toList();
        named = PortSet.of(asNamed.stream().map(PortClaim.Grant::hostPorts).toList());
    }

    ResolvedContainer member() {
        return member;
    }

    List<PortClaim> claims() {
        return claims;
    }

    /** With the items that can claim nothing. */
    List<Problem> problems() {
        return problems;
    }

    /** What it is granted if nobody is in its way, and it leaves no choice. */
    List<PortClaim.Grant> asNamed() {
        return asNamed;
    }

    PortSet named() {
        return named;
    }

    boolean leavesChoices() {
        return asNamed.size() < claims.size();
    }

    /** The same instance for as long as the grants stay the same. */
    Outcome given(List<PortClaim.Grant> grants, Topology topology) {
        if (outcome == null || !outcome.grants().equals(grants)) {
            outcome = new Outcome(
                    grants,
                    wishesFor(grants, topology),
                    grants.stream().map(PortClaim.Grant::lease).toList(),
                    grants.stream()
                            .filter(grant -> grant.claim().publish().hostAddress() != null)
                            .toList());
        }
        return outcome;
    }

    private PolicyOutput wishesFor(List<PortClaim.Grant> grants, Topology topology) {
        PolicyOutput output = new PolicyOutput();
        Map<IpAddress, Provenance> hostAddresses = new LinkedHashMap<>();
        for (PortClaim.Grant grant : grants) {
            for (Family family : grant.claim().families()) {
                forwards(grant, frontIn(family).address()).forEach(output::addInBulk);
                hostAddresses.putIfAbsent(
                        grant.claim().hostAddress(family), grant.claim().cause());
            }
        }
        DnatSupport forwarding = new DnatSupport(topology, output);
        hostAddresses.forEach((address, cause) -> {
            forwarding.wantLoopback(address, frontIn(address.family()), cause);
            forwarding.wantWayBack(member, frontIn(address.family()), cause);
        });
        return output;
    }

    private Topology.EndpointAddress frontIn(Family family) {
        return requireNonNull(fronts.get(family));
    }

    private static List<DesiredResource> forwards(PortClaim.Grant grant, IpAddress target) {
        PortClaim claim = grant.claim();
        Ports containerPorts = claim.publish().containerPorts();
        // The kernel can map a range only to the same numbers. Any other is so many single ports.
        int step = grant.ports().equals(containerPorts.range()) ? grant.ports().size() : 1;
        List<DesiredResource> forwards = new ArrayList<>();
        for (int offset = 0; offset < grant.ports().size(); offset += step) {
            Binding from = new Binding(
                    claim.hostAddress(target.family()),
                    new Ports(containerPorts.protocol(), part(grant.ports(), offset, step)));
            forwards.add(new DesiredResource(
                    new PortForward(from, target, part(containerPorts.range(), offset, step)), claim.cause()));
        }
        return forwards;
    }

    private static PortRange part(PortRange range, int offset, int size) {
        return new PortRange(range.first() + offset, range.first() + offset + size - 1);
    }

    private static Stream<SourcedSetting<Setting.Publish>> itemsOf(ResolvedContainer member) {
        List<SourcedSetting<Setting.Publish>> stated = member.settings().all(Setting.Publish.class);
        Stream<SourcedSetting<Setting.Publish>> exposed = member.settings().all(Setting.PublishAll.class).stream()
                .flatMap(all -> Ports.merged(member.container().exposed().stream()
                                .flatMap(run -> run.range().stream()
                                        .mapToObj(port -> new Ports(run.protocol(), PortRange.of(port))))
                                .filter(port -> stated.stream()
                                        .noneMatch(item ->
                                                item.setting().containerPorts().overlaps(port)))
                                .toList())
                        .stream()
                        .map(run -> new SourcedSetting<>(new Setting.Publish(null, null, run), all.origin())));
        return Stream.concat(stated.stream(), exposed);
    }

    private static Optional<Problem> problemOf(ResolvedContainer member, PortClaim claim) {
        Optional<Problem> problem = member.lacksOwnNetwork(claim.cause());
        if (problem.isPresent() || !claim.families().isEmpty()) {
            return problem;
        }
        IpAddress bound = claim.publish().hostAddress();
        return Optional.of(claim.cause()
                .pending(
                        ProblemCode.ADDRESS_MISSING,
                        "it has no " + (bound == null ? "" : bound.family() + " ") + "address that " + claim.publish()
                                + " could lead to",
                        "connect it to a bridge network that is not internal"));
    }
}
