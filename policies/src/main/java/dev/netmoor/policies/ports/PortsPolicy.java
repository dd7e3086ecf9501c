package dev.netmoor.policies.ports;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Table;
import dev.netmoor.model.collect.Memo;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code publish}: forwards the host's ports to containers. A container that names ports which nobody else wants just
 * gets them. Only the others' claims go through {@link PortAllocation}.
 */
public record PortsPolicy(Topology topology, PolicyOutput output, Memo<ContainerPorts> memo) {
    private static final Comparator<PortClaim> STRONGEST_FIRST = Comparator.comparing(
                    (PortClaim claim) -> claim.stated().origin().source())
            .thenComparing(claim -> claim.claimant().since());

    /** The ports granted to services, and the leases of both containers and services. */
    public record Outcome(List<PortClaim.Grant> ofServices, List<Lease> leases) {}

    public Outcome wish(Collection<PortClaim> ofServices) {
        List<ContainerPorts> publishers = publishers();
        publishers.forEach(publisher -> publisher.problems().forEach(output::report));
        PortSet.PortUsage census = census(publishers, ofServices);
        Set<ContainerPorts> contenders = publishers.stream()
                .filter(publisher -> publisher.leavesChoices() || census.mayHaveTwiceAnyOf(publisher.named()))
                .collect(Collectors.toCollection(LinkedHashSet::new));
        List<PortClaim.Grant> grants = allocate(
                Stream.concat(
                                contenders.stream().flatMap(publisher -> publisher.claims().stream()),
                                ofServices.stream())
                        .sorted(STRONGEST_FIRST)
                        .toList(),
                ports -> census.hasAnyOf(PortSet.of(List.of(ports))));

        ListMultimap<String, PortClaim.Grant> byName =
                Multimaps.index(grants, grant -> grant.claim().claimant().name());
        List<Lease> leases = new ArrayList<>();
        for (ContainerPorts publisher : publishers) {
            ContainerPorts.Outcome outcome = publisher.given(
                    contenders.contains(publisher)
                            ? byName.get(publisher.member().name())
                            : publisher.asNamed(),
                    topology);
            output.addAll(outcome.output());
            outcome.bound().forEach(grant -> reportIfAddressIsAbsent(grant.claim()));
            leases.addAll(outcome.leases());
        }
        List<PortClaim.Grant> toServices = grants.stream()
                .filter(grant -> grant.claim().claimant().container() == null)
                .toList();
        toServices.forEach(grant -> leases.add(grant.lease()));
        return new Outcome(toServices, leases);
    }

    private List<ContainerPorts> publishers() {
        memo.beginRound(topology.inventory().docker().networks());
        return topology.withSetting(Key.PUBLISH).stream()
                .sorted(Comparator.comparing(member -> member.container().startedAt()))
                .map(member -> memo.recall(
                        member.container().id(),
                        topology.footingOf(member),
                        () -> new ContainerPorts(member, topology)))
                .toList();
    }

    /** Counts each port that is named, is another's, lies in a stated pool, or was chosen before. */
    private PortSet.PortUsage census(List<ContainerPorts> publishers, Collection<PortClaim> ofServices) {
        List<Ports> others = new ArrayList<>();
        listeners().forEach(binding -> others.add(binding.ports()));
        topology.localContainers()
                .forEach(member -> member.container()
                        .dockerPorts()
                        .forEach(port -> others.add(port.binding().ports())));
        List<PortClaim> open = Stream.concat(
                        publishers.stream()
                                .filter(ContainerPorts::leavesChoices)
                                .flatMap(publisher -> publisher.claims().stream())
                                .filter(claim -> claim.namedPorts() == null),
                        ofServices.stream())
                .toList();
        Table<String, String, Lease> earlier = leasesOf(open);
        for (PortClaim claim : open) {
            Stream.concat(
                            Stream.ofNullable(claim.publish().hostPorts()),
                            Stream.ofNullable(claim.leaseIn(earlier)).map(Lease::numbers))
                    .forEach(ports -> others.add(new PortClaim.Grant(claim, ports).hostPorts()));
        }
        PortSet.PortUsage census = new PortSet.PortUsage();
        publishers.forEach(publisher -> census.count(publisher.named()));
        census.count(PortSet.of(others));
        return census;
    }

    /** @param claims strongest first */
    private List<PortClaim.Grant> allocate(List<PortClaim> claims, Predicate<Ports> spokenFor) {
        if (claims.isEmpty()) {
            return List.of();
        }
        Table<String, String, Lease> earlier = leasesOf(claims);
        PortAllocation allocation = new PortAllocation(topology, listeners(), earlier, claims, spokenFor);
        if (!allocation.problems().isEmpty()) {
            Table<String, String, Lease> leases =
                    byClaim(allocation.grants().stream().map(PortClaim.Grant::lease));
            if (!leases.equals(earlier)) {
                // A hold that was given up just now may be all that stood in someone's way.
                allocation = new PortAllocation(topology, listeners(), leases, claims, spokenFor);
            }
        }
        allocation.problems().forEach(output::report);
        List<PortClaim.Grant> grants = allocation.grants();
        for (PortClaim.Grant grant : grants) {
            allocation.listenersBeside(grant).forEach(listener -> exempt(listener, grant.claim()));
        }
        return grants;
    }

    /** The daemon's own name server counts before it listens, so that it loses no query. */
    private List<Binding> listeners() {
        Stream<Binding> own = Stream.ofNullable(
                        topology.inventory().policy().host().dns())
                .flatMap(dns -> Stream.of(Protocol.TCP, Protocol.UDP)
                        .map(protocol -> new Binding(dns.address(), new Ports(protocol, PortRange.of(dns.port())))));
        return Stream.concat(topology.inventory().host().listeners().stream(), own)
                .toList();
    }

    /** No process of the host gets what is sent to a floating IP. */
    private void exempt(Binding listener, PortClaim claim) {
        if (output.onHost(AddressForward.class)
                .noneMatch(floating -> floating.from().equals(listener.address()))) {
            output.add(Scope.HOST, new PortExemption(listener), claim.cause());
            output.report(claim.cause()
                    .notice(
                            ProblemCode.PORT_IN_USE,
                            "a process on the host listens on " + listener + ", so " + claim.publish()
                                    + " is published on all addresses but that one",
                            "if that is not meant, stop the process or publish on another port"));
        }
    }

    /** Those of the claimants, by name and item. A renamed container is still the holder. */
    private Table<String, String, Lease> leasesOf(List<PortClaim> claims) {
        if (claims.isEmpty()) {
            return ImmutableTable.of();
        }
        Set<String> names =
                claims.stream().map(claim -> claim.claimant().name()).collect(Collectors.toSet());
        Map<String, String> nameOfRun = new HashMap<>();
        topology.localContainers().forEach(member -> nameOfRun.put(member.run(), member.name()));
        return byClaim(topology.inventory().leases().stream()
                .filter(lease -> lease.key() == Key.PUBLISH)
                .map(lease -> lease.renamed(nameOfRun.getOrDefault(lease.holder(), lease.container())))
                .filter(lease -> names.contains(lease.container())));
    }

    private static Table<String, String, Lease> byClaim(Stream<Lease> leases) {
        Table<String, String, Lease> table = HashBasedTable.create();
        leases.forEachOrdered(lease -> table.put(lease.container(), lease.item(), lease));
        return table;
    }

    private void reportIfAddressIsAbsent(PortClaim claim) {
        IpAddress address = requireNonNull(claim.publish().hostAddress());
        if (!address.isAny() && !address.isLoopback() && new DnatSupport(topology, output).hostLacks(address)) {
            output.report(claim.cause()
                    .pending(
                            ProblemCode.ADDRESS_NOT_LOCAL,
                            address + " is not an address of this host",
                            "add it to a device, or publish on another"));
        }
    }
}
