package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.policies.networks.HostMacs;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Follows a connection to an IPv6 link-local address, which is known by the MAC address that it is made from. */
record LinkLocalTracer(TracedHost host, TraceEnd client, IpAddress address, Traffic traffic) {
    /** Before that version, Docker gave each of its IPv6 bridges this address too. */
    private static final IpAddress DOCKERS_FIXED_ADDRESS = IpAddress.parse("fe80::1");

    private static final int FIRST_WITHOUT_FIXED_ADDRESS = 27;

    Trace trace() {
        Topology topology = host.topology();
        for (TraceEnd end : containers().toList()) {
            EndpointAddress endpoint = requireNonNull(end.endpoint());
            Mac mac = endpoint.endpoint().mac();
            if (mac != null && mac.linkLocal().equals(address)) {
                return between(end, new TraceEnd(end.container(), endpoint, address, false));
            }
        }
        List<TraceEnd> besideHost = containers()
                .filter(end -> isHosts(requireNonNull(end.endpoint())))
                .toList();
        Optional<TraceEnd> own = besideHost.stream()
                .filter(end -> Objects.equals(end.container(), client.container()))
                .findFirst();
        if (own.isPresent()) {
            TraceEnd theHost = TraceEnd.theHost(address);
            return conclude(
                    theHost,
                    Stream.concat(antiSpoofing(own.get()), host.firewalls().linkLocalClosure(own.get()).stream()));
        }
        boolean hosts = !besideHost.isEmpty()
                || topology.inventory().host().devices().stream()
                        .anyMatch(device ->
                                device.mac() != null && device.mac().linkLocal().equals(address));
        TraceEnd server = hosts ? TraceEnd.theHost(address) : TraceEnd.outside(address);
        boolean onHostsOwnLinks = client.container() == null
                ? client.host() || besideHost.isEmpty()
                : client.container().addresses(Family.IPV6).stream()
                        .anyMatch(endpoint -> !endpoint.network().isRoutedByHost());
        return conclude(server, onHostsOwnLinks ? Stream.empty() : Stream.of(anotherLink()));
    }

    private Trace between(TraceEnd end, TraceEnd server) {
        EndpointAddress endpoint = requireNonNull(end.endpoint());
        Network network = endpoint.network();
        if (Objects.equals(client.container(), end.container())) {
            return conclude(server, Stream.empty());
        }
        if (client.container() == null) {
            boolean onLink = network.isRoutedByHost() ? client.host() : client.isOutside();
            Stream<Decision> isolation = new DockerIsolation(host, Family.IPV6).lackOfHost(endpoint).stream();
            return conclude(server, onLink ? Stream.concat(isolation, antiSpoofing(end)) : Stream.of(anotherLink()));
        }
        Optional<TraceEnd> own = client.container().addresses(Family.IPV6).stream()
                .filter(mine -> mine.network().equals(network) && !network.is(DriverConfig.Type.ROUTED))
                .findFirst()
                .map(mine -> TraceEnd.at(requireNonNull(client.container()), mine));
        if (own.isEmpty()) {
            return conclude(server, Stream.of(anotherLink()));
        }
        Decision isolation = new DockerIsolation(host, Family.IPV6).onOneLink(endpoint, traffic);
        return conclude(server, Streams.concat(antiSpoofing(own.get()), Stream.of(isolation), antiSpoofing(end)));
    }

    private Stream<TraceEnd> containers() {
        return host.topology().localContainers().stream()
                .filter(container -> container.hasOwnNamespace())
                .flatMap(container ->
                        container.addresses(Family.IPV6).stream().map(endpoint -> TraceEnd.at(container, endpoint)));
    }

    private boolean isHosts(EndpointAddress endpoint) {
        Topology topology = host.topology();
        boolean onOldBridge = endpoint.network().bridge() != null
                && !endpoint.network().isNetmoorNetwork()
                && topology.inventory().docker().majorVersion() < FIRST_WITHOUT_FIXED_ADDRESS;
        return (onOldBridge && address.equals(DOCKERS_FIXED_ADDRESS))
                || HostMacs.beside(endpoint, topology).map(Mac::linkLocal).equals(Optional.of(address))
                || endpoint.gateway().equals(Optional.of(address));
    }

    private Stream<Decision> antiSpoofing(TraceEnd end) {
        return host
                .firewalls()
                .addressBinding(requireNonNull(end.endpoint()))
                .map(provenance -> new Decision(
                        false,
                        provenance,
                        "it limits the container to its own addresses, and link-local ones are not among them"))
                .stream();
    }

    private static Decision anotherLink() {
        return Decision.ofKernel(false, "a link-local address is not routed, and nothing on the client's links has it");
    }

    private Trace conclude(TraceEnd server, Stream<Decision> decisions) {
        return Trace.of(client, server, traffic, decisions.toList());
    }
}
