package dev.netmoor.policies.ports;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Table;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Leases;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gives the host's ports to containers and services. A container that names ports which nothing else wants gets them
 * directly. Only the other claims go through the slower {@link ContestedPorts}.
 */
public record PortAllocator(Topology topology, FloatingIps floatingIps, PolicyCache cache, Consumer<Problem> problems) {
    private static final Comparator<PortClaim> STRONGEST_FIRST = Comparator.comparing(
                    (PortClaim claim) -> claim.item().origin().source())
            .thenComparing(claim -> claim.claimant().since());

    private record LeasesOf(List<PortGrant> grants) implements Computation<List<Lease>> {
        @Override
        public List<Lease> compute() {
            return new Leases(Lists.transform(grants, PortGrant::lease));
        }
    }

    private record UsageOf(List<PortSet> sets) implements Computation<PortSet.Usage> {
        @Override
        public PortSet.Usage compute() {
            PortSet.Usage usage = new PortSet.Usage();
            sets.forEach(usage::count);
            return usage;
        }
    }

    public PortGrants allocate(List<PortClaim> ofServices) {
        List<ContainerPorts> publishers = new ArrayList<>();
        for (ResolvedContainer container : topology.withSetting(Key.PUBLISH)) {
            ContainerPorts publisher = cache.get(container.name(), new ContainerPorts.Resolver(container));
            publisher.problems().forEach(problems);
            publishers.add(publisher);
        }
        PortSet.Usage usage = usageOf(publishers, ofServices);
        Set<String> contenders = new HashSet<>();
        List<PortClaim> contested = new ArrayList<>();
        for (ContainerPorts publisher : publishers) {
            if (publisher.leavesChoices() || usage.mayCountTwiceAnyOf(publisher.fixedPorts())) {
                contenders.add(publisher.container().name());
                contested.addAll(publisher.claims());
            }
        }
        contested.addAll(ofServices);
        contested.sort(STRONGEST_FIRST);
        List<PortGrants.SharedPort> sharedPorts = new ArrayList<>();
        List<PortGrant> decided =
                decide(contested, ports -> usage.countsAnyOf(PortSet.of(List.of(ports))), sharedPorts);
        ListMultimap<String, PortGrant> byClaimant =
                Multimaps.index(decided, grant -> grant.claim().claimant().name());

        Map<String, PortGrants.OfContainer> ofContainers = Maps.newLinkedHashMapWithExpectedSize(publishers.size());
        List<List<Lease>> leases = new ArrayList<>();
        for (ContainerPorts publisher : publishers) {
            String name = publisher.container().name();
            List<PortGrant> grants = contenders.contains(name) ? byClaimant.get(name) : publisher.fixedGrants();
            ofContainers.put(name, new PortGrants.OfContainer(publisher.container(), grants));
            leases.add(cache.get(name, new LeasesOf(grants)));
            for (PortClaim claim : publisher.boundClaims()) {
                reportIfAddressIsAbsent(claim, grants);
            }
        }
        List<PortGrant> toServices = decided.stream()
                .filter(grant -> grant.claim().claimant().container() == null)
                .toList();
        leases.add(new LeasesOf(toServices).compute());
        return new PortGrants(ofContainers, toServices, sharedPorts, new ChunkedList<>(leases));
    }

    /** Counts each port that a claim names, that Docker or a process has, that lies in a stated pool, or that was chosen before. */
    private PortSet.Usage usageOf(List<ContainerPorts> publishers, List<PortClaim> ofServices) {
        List<Ports> others = new ArrayList<>();
        listeners().forEach(binding -> others.add(binding.ports()));
        for (ResolvedContainer container : topology.localContainers()) {
            for (Container.DockerPort port : container.docker().dockerPorts()) {
                others.add(port.binding().ports());
            }
        }
        List<PortClaim> open = Stream.concat(
                        publishers.stream()
                                .filter(ContainerPorts::leavesChoices)
                                .flatMap(publisher -> publisher.claims().stream())
                                .filter(claim -> claim.fixedPorts() == null),
                        ofServices.stream())
                .toList();
        Table<String, String, Lease> earlier = leasesOf(open);
        for (PortClaim claim : open) {
            Stream.concat(
                            Stream.ofNullable(claim.publish().hostPorts()),
                            Stream.ofNullable(claim.leaseIn(earlier)).map(Lease::numbers))
                    .forEach(ports -> others.add(new PortGrant(claim, ports).hostPorts()));
        }
        PortSet.Usage usage = cache.get(
                        "",
                        new UsageOf(publishers.stream()
                                .map(ContainerPorts::fixedPorts)
                                .toList()))
                .copy();
        usage.count(PortSet.of(others));
        return usage;
    }

    private List<PortGrant> decide(
            List<PortClaim> strongestFirst, Predicate<Ports> inUse, List<PortGrants.SharedPort> sharedPorts) {
        if (strongestFirst.isEmpty()) {
            return List.of();
        }
        Table<String, String, Lease> earlier = leasesOf(strongestFirst);
        ContestedPorts contest = new ContestedPorts(topology, listeners(), earlier, strongestFirst, inUse);
        if (!contest.problems().isEmpty()) {
            Table<String, String, Lease> leases =
                    byClaim(contest.grants().stream().map(PortGrant::lease));
            if (!leases.equals(earlier)) {
                // A lease that ended in the first round may be all that blocked another claim.
                contest = new ContestedPorts(topology, listeners(), leases, strongestFirst, inUse);
            }
        }
        contest.problems().forEach(problems);
        List<PortGrant> grants = contest.grants();
        for (PortGrant grant : grants) {
            // No process of the host receives what is sent to a floating IP.
            contest.listenersBeside(grant).stream()
                    .filter(listener -> !floatingIps.holds(listener.address()))
                    .forEach(listener -> sharedPorts.add(new PortGrants.SharedPort(listener, grant.claim())));
        }
        return grants;
    }

    /** The daemon's own DNS server counts before it listens, so that it loses no query. */
    private List<Binding> listeners() {
        Stream<Binding> own = Stream.ofNullable(
                        topology.inventory().policy().host().dns())
                .flatMap(dns -> Stream.of(Protocol.TCP, Protocol.UDP)
                        .map(protocol -> new Binding(dns.address(), new Ports(protocol, PortRange.of(dns.port())))));
        return Stream.concat(topology.inventory().host().listeners().stream(), own)
                .toList();
    }

    /** Returns the leases of these claimants, by name and item. A renamed container keeps its leases. */
    private Table<String, String, Lease> leasesOf(List<PortClaim> claims) {
        if (claims.isEmpty()) {
            return ImmutableTable.of();
        }
        Set<String> names =
                claims.stream().map(claim -> claim.claimant().name()).collect(Collectors.toSet());
        Map<String, String> nameOfRun = new HashMap<>();
        topology.localContainers().forEach(container -> nameOfRun.put(container.runId(), container.name()));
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

    private void reportIfAddressIsAbsent(PortClaim claim, List<PortGrant> grants) {
        IpAddress address = requireNonNull(claim.publish().hostAddress());
        if (floatingIps.hostLacks(address, topology.inventory().host())
                && grants.stream().anyMatch(grant -> grant.claim().equals(claim))) {
            problems.accept(claim.provenance()
                    .pending(
                            ProblemCode.ADDRESS_NOT_LOCAL,
                            address + " is not an address of this host",
                            "add it to a device, or publish on another"));
        }
    }
}
