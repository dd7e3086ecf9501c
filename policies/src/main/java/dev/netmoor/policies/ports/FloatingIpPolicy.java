package dev.netmoor.policies.ports;

import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.cluster.membership.FloatingIpElection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** {@code floating-ip} and {@code snat}: the addresses by which the outside knows a container. */
public record FloatingIpPolicy(Topology topology, PolicyOutput output) {
    /** The kernel answers for an address on this device wherever its packets are routed in. */
    private static final String NO_PARTICULAR_DEVICE = "lo";

    private record Claim(
            ResolvedContainer member, SourcedSetting<Setting.FloatingIp> stated, Topology.EndpointAddress target) {
        IpAddress address() {
            return stated.setting().address();
        }

        Provenance cause() {
            return member.cause(stated);
        }
    }

    /** Returns the leases to keep. */
    public List<Lease> wish() {
        Map<IpAddress, Claim> first = new HashMap<>();
        Map<IpAddress, Claim> holders = new LinkedHashMap<>();
        topology.withSetting(Key.FLOATING_IP).stream()
                .flatMap(member -> member.settings().all(Setting.FloatingIp.class).stream()
                        .flatMap(item -> claimOf(member, item).stream()))
                .sorted(Comparator.comparing(
                                (Claim claim) -> claim.stated().origin().source() != Origin.Source.LIVE_COMMAND)
                        .thenComparing(claim -> !isHolder(claim))
                        .thenComparing(claim -> claim.stated().origin().source())
                        .thenComparing(claim -> claim.member().container().startedAt()))
                .forEachOrdered(claim -> {
                    Claim holder = first.putIfAbsent(claim.address(), claim);
                    if (holder == null && isThisHostsTurn(claim)) {
                        holders.put(claim.address(), claim);
                        hold(claim);
                    } else if (holder != null
                            && !holder.member().name().equals(claim.member().name())) {
                        output.report(standingBy(claim, holder));
                    }
                });
        for (ResolvedContainer member : topology.withSetting(Key.SNAT, Key.FLOATING_IP)) {
            wishSources(member, holders.values());
        }
        return holders.values().stream()
                .map(claim -> Lease.ofAddress(
                        claim.member().name(),
                        Key.FLOATING_IP,
                        claim.address(),
                        claim.member().run()))
                .toList();
    }

    private boolean isThisHostsTurn(Claim claim) {
        boolean forced = claim.stated().origin().source() == Origin.Source.LIVE_COMMAND;
        return topology.membership()
                .map(member -> new FloatingIpElection(member, output::addClusterRecord, output::report)
                        .isOurs(claim.address(), forced, isHolder(claim), claim.cause()))
                .orElse(true);
    }

    private boolean isHolder(Claim claim) {
        return topology.inventory().leases().stream()
                .anyMatch(lease ->
                        claim.member().run().equals(lease.holder()) && lease.isFor(Key.FLOATING_IP, claim.address()));
    }

    private static Problem standingBy(Claim claim, Claim holder) {
        String name = claim.member().name();
        return claim.cause()
                .notice(
                        ProblemCode.FLOATING_IP_STANDBY,
                        holder.member().name() + " holds " + claim.address() + " ("
                                + holder.cause().place() + "), and " + name + " stands by",
                        "to move it now, run: netmoor float " + name + " " + claim.address());
    }

    private Optional<Claim> claimOf(ResolvedContainer member, SourcedSetting<Setting.FloatingIp> item) {
        IpAddress address = item.setting().address();
        Provenance cause = member.cause(item);
        Optional<String> taken = ownerOf(address, topology);
        taken.ifPresent(owner -> output.report(cause.error(
                ProblemCode.ADDRESS_IN_USE, address + " " + owner, "choose an address that nothing else uses")));
        return taken.isPresent()
                ? Optional.empty()
                : seatFor(address, member, cause).map(seat -> new Claim(member, item, seat));
    }

    /** To forward one of the host's own addresses whole would lock its operator out. */
    public static Optional<String> ownerOf(IpAddress address, Topology topology) {
        if (topology.inventory().host().has(address)) {
            return Optional.of("is the host's own address");
        }
        return topology.inventory().docker().networks().stream()
                .filter(network ->
                        network.isRoutedByHost() && network.reach().stream().anyMatch(block -> block.contains(address)))
                .findFirst()
                .map(network -> "lies in the network " + network.name());
    }

    private Optional<Topology.EndpointAddress> seatFor(IpAddress outer, ResolvedContainer member, Provenance cause) {
        Optional<Topology.EndpointAddress> seat = topology.dnatTarget(member, outer.family());
        Optional<Problem> problem = member.lacksOwnNetwork(cause)
                .or(() -> seat.isPresent()
                        ? Optional.empty()
                        : Optional.of(cause.pending(
                                ProblemCode.ADDRESS_MISSING,
                                "it has no " + outer.family() + " address that " + outer + " could stand for",
                                "connect it to a bridge network that is not internal")));
        problem.ifPresent(output::report);
        return problem.isPresent() ? Optional.empty() : seat;
    }

    private void hold(Claim claim) {
        IpAddress address = claim.address();
        String device = Optional.ofNullable(claim.stated().setting().device())
                .or(() -> topology.inventory().host().addresses().stream()
                        .filter(own -> own.subnet().contains(address))
                        .max(Comparator.comparingInt(Address::prefixLength))
                        .map(Address::device))
                .orElse(NO_PARTICULAR_DEVICE);
        output.add(Scope.HOST, new Address(device, address, address.family().bits()), claim.cause());
        output.add(Scope.HOST, new AddressForward(address, claim.target().address()), claim.cause());
        new DnatSupport(topology, output).wantWayBack(claim.member(), claim.target(), claim.cause());
    }

    /** A floating IP is also the source, unless {@code snat} names another. */
    private void wishSources(ResolvedContainer member, Collection<Claim> holders) {
        Map<Family, SourcedSetting<Setting.Snat>> stated = new EnumMap<>(Family.class);
        for (SourcedSetting<Setting.Snat> item : member.settings().all(Setting.Snat.class)) {
            IpAddress source = item.setting().source();
            Provenance cause = member.cause(item);
            SourcedSetting<Setting.Snat> winner = stated.putIfAbsent(source.family(), item);
            if (winner != null) {
                output.report(cause.error(
                        ProblemCode.SETTING_CONFLICT,
                        source + " loses to " + winner.setting() + " ("
                                + winner.origin().place() + ")",
                        "state one source address for " + source.family()));
            } else if (seatFor(source, member, cause).isPresent()) {
                wishSource(member, source, cause);
                if (new DnatSupport(topology, output).hostLacks(source)) {
                    output.report(cause.notice(
                            ProblemCode.ADDRESS_NOT_LOCAL,
                            source + " is not an address of this host",
                            "add it to a device, unless it is routed here anyway"));
                }
            }
        }
        Set<Family> served = new HashSet<>(stated.keySet());
        for (Claim claim : holders) {
            if (claim.member().name().equals(member.name())
                    && served.add(claim.address().family())) {
                wishSource(member, claim.address(), claim.cause());
            }
        }
    }

    private void wishSource(ResolvedContainer member, IpAddress source, Provenance cause) {
        topology.routableAddresses(member).stream()
                .filter(seat -> seat.address().family() == source.family()
                        && !seat.network().internal())
                .forEach(seat -> output.add(Scope.HOST, new SourceNat(seat.address(), source), cause));
    }
}
