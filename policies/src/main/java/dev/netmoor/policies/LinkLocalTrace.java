package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Traffic;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Follows a connection to an IPv6 link-local address, which is known by the MAC address that it is made from. */
record LinkLocalTrace(TracedHost host, Party client, IpAddress address, Traffic traffic) {
    /** Before that version, Docker gave each of its IPv6 bridges this address too. */
    private static final IpAddress DOCKERS_FIXED_ADDRESS = IpAddress.parse("fe80::1");

    private static final int FIRST_WITHOUT_FIXED_ADDRESS = 27;

    Verdict verdict() {
        Roster roster = host.roster();
        for (Party container : containers().toList()) {
            Roster.Seat seat = requireNonNull(container.seat());
            Mac mac = seat.endpoint().mac();
            if (mac != null && mac.linkLocal().equals(address)) {
                return between(container, new Party(container.member(), seat, address, false));
            }
        }
        List<Party> besideHost = containers()
                .filter(container -> isHosts(requireNonNull(container.seat())))
                .toList();
        Optional<Party> own = besideHost.stream()
                .filter(container -> Objects.equals(container.member(), client.member()))
                .findFirst();
        if (own.isPresent()) {
            return conclude(Party.theHost(address), Stream.of(own.get()).flatMap(this::pinning));
        }
        boolean hosts = !besideHost.isEmpty()
                || roster.inventory().host().devices().stream()
                        .anyMatch(device ->
                                device.mac() != null && device.mac().linkLocal().equals(address));
        Party server = hosts ? Party.theHost(address) : Party.outside(address);
        boolean onHostsOwnLinks = client.member() == null
                ? client.host() || besideHost.isEmpty()
                : roster.seats(client.member(), Family.IPV6).stream()
                        .anyMatch(seat -> !seat.network().passesHost());
        return conclude(server, onHostsOwnLinks ? Stream.empty() : Stream.of(anotherLink()));
    }

    private Verdict between(Party container, Party server) {
        Roster.Seat seat = requireNonNull(container.seat());
        Network network = seat.network();
        if (Objects.equals(client.member(), container.member())) {
            return conclude(server, Stream.empty());
        }
        if (client.member() == null) {
            boolean onLink = network.passesHost() ? client.host() : client.isOutside();
            Stream<Verdict.Reason> isolation = new DockerIsolation(host, Family.IPV6).lackOfHost(seat).stream();
            return conclude(server, onLink ? Stream.concat(isolation, pinning(container)) : Stream.of(anotherLink()));
        }
        Optional<Party> own = host.roster().seats(client.member(), Family.IPV6).stream()
                .filter(mine -> mine.network().equals(network) && !network.is(Fabric.Type.ROUTED))
                .findFirst()
                .map(mine -> Party.at(requireNonNull(client.member()), mine));
        if (own.isEmpty()) {
            return conclude(server, Stream.of(anotherLink()));
        }
        Verdict.Reason isolation = new DockerIsolation(host, Family.IPV6).onOneLink(seat, traffic);
        return conclude(server, Streams.concat(pinning(own.get()), Stream.of(isolation), pinning(container)));
    }

    private Stream<Party> containers() {
        return host.roster().members().stream()
                .filter(member -> member.container().networkMode() == Container.NetworkMode.OWN)
                .flatMap(member ->
                        host.roster().seats(member, Family.IPV6).stream().map(seat -> Party.at(member, seat)));
    }

    private boolean isHosts(Roster.Seat seat) {
        Roster roster = host.roster();
        boolean onOldBridge = seat.network().bridge() != null
                && !seat.network().isOwn()
                && roster.inventory().engine().majorVersion() < FIRST_WITHOUT_FIXED_ADDRESS;
        return (onOldBridge && address.equals(DOCKERS_FIXED_ADDRESS))
                || HostMacs.beside(seat, roster).map(Mac::linkLocal).equals(Optional.of(address))
                || roster.gateway(seat).equals(Optional.of(address));
    }

    private Stream<Verdict.Reason> pinning(Party container) {
        return host
                .firewalls()
                .pinning(requireNonNull(container.member()), requireNonNull(container.seat()))
                .map(cause -> Verdict.Reason.of(
                        false,
                        cause,
                        "it holds the container to its own addresses, and link-local ones are not among them"))
                .stream();
    }

    private static Verdict.Reason anotherLink() {
        return new Verdict.Reason(
                false,
                null,
                "the kernel",
                "a link-local address is not routed, and nothing on the client's links has it");
    }

    private Verdict conclude(Party server, Stream<Verdict.Reason> reasons) {
        return Verdict.of(Verdict.path(client, server, traffic), reasons.toList());
    }
}
