package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The way of a connection from a port of the host to the container behind it. */
record ForwardedPath(TracedHost host, DnatLookup.Dnat entrance, TraceEnd client, TraceEnd server) {
    private static final int FIRST_WHOSE_PROXY_KEEPS_ADDRESSES = 28;

    /** Who carries it. */
    private enum Carrier {
        NETMOOR,
        DOCKERS_DNAT,
        DOCKER_PROXY
    }

    /** What stops it between the two firewalls. What the host sends, also for docker-proxy, is not forwarded. */
    List<TraceResult.Reason> obstacles() {
        Topology.EndpointAddress to = server.seat();
        Topology.EndpointAddress from = client.seat();
        Optional<TraceResult.Reason> noWayBack = Optional.ofNullable(from).flatMap(isolation()::lackOfHost);
        if (noWayBack.isPresent()) {
            return List.of(noWayBack.get());
        }
        if (from != null && carrier() == Carrier.DOCKER_PROXY && proxyRepliesFromAnotherAddress(from)) {
            return List.of(TraceResult.Reason.ofDocker(
                    false, "this version of docker-proxy answers UDP from another address than the one dialled"));
        }
        if (to == null || client.host() || carrier() == Carrier.DOCKER_PROXY) {
            return List.of();
        }
        Obstacles obstacles = host.obstacles();
        if (!entrance.dockers()) {
            List<Ports> ports = entrance.traffic().asPorts().stream().toList();
            return obstacles.ofForward(from, requireNonNull(server.member()), to, ports).stream()
                    .map(Obstacle::reason)
                    .toList();
        }
        return Stream.concat(
                        obstacles.ofRouting(from, to).map(Obstacle::reason).stream(),
                        Stream.ofNullable(from)
                                .filter(seat -> carrier() == Carrier.DOCKERS_DNAT)
                                .flatMap(seat -> dockersFilter(seat, to).stream()))
                .toList();
    }

    ReplyTracer.Source source() {
        Topology.EndpointAddress from = client.seat();
        ResolvedContainer member = server.member();
        if (carrier() == Carrier.DOCKER_PROXY) {
            return ReplyTracer.Source.PROXIED;
        }
        boolean masqueraded = from != null
                && member != null
                && (carrier() == Carrier.DOCKERS_DNAT
                        ? isolation().isMasqueraded(from) || from.equals(server.seat())
                        : host.roster().routableAddresses(member).stream()
                                .anyMatch(seat -> seat.network().equals(from.network())));
        return masqueraded ? ReplyTracer.Source.MASQUERADED : ReplyTracer.Source.KEPT;
    }

    boolean isTranslatedByKernel() {
        return carrier() != Carrier.DOCKER_PROXY;
    }

    /** On a port that is bound to all addresses, the proxy leaves the source of its replies to the kernel. */
    private boolean proxyRepliesFromAnotherAddress(Topology.EndpointAddress from) {
        IpAddress dialled = entrance.dialled();
        ResolvedContainer member = server.member();
        return dialled != null
                && member != null
                && entrance.traffic().firstProtocol() == Protocol.UDP.number()
                && host.roster().inventory().docker().majorVersion() < FIRST_WHOSE_PROXY_KEEPS_ADDRESSES
                && member.container().dockerPorts().stream()
                        .noneMatch(port -> port.binding().address().equals(dialled))
                && !new HostSourceAddresses(host).towards(from).equals(Optional.of(dialled));
    }

    private Optional<TraceResult.Reason> dockersFilter(Topology.EndpointAddress from, Topology.EndpointAddress to) {
        DockerIsolation isolation = isolation();
        if (isolation.passage(from, to, entrance.traffic()).isPresent()) {
            return Optional.empty();
        }
        if (from.network().equals(to.network())) {
            return Optional.of(isolation.onOneLink(to, entrance.traffic())).filter(reason -> !reason.allows());
        }
        if (isolation.isSealed(from.network())) {
            return Optional.of(DockerIsolation.isInternal(from.network()));
        }
        if (isolation.separates(from, to)) {
            return Optional.of(DockerIsolation.isolated(from.network(), to.network()));
        }
        return isolation.isMasqueraded(from) ? Optional.empty() : isolation.dropOfDirectReply(to, from);
    }

    private Carrier carrier() {
        if (!entrance.dockers()) {
            return Carrier.NETMOOR;
        }
        if (entrance.relayed()) {
            return Carrier.DOCKER_PROXY;
        }
        if (!host.roster().inventory().host().lacks(entrance.target().family(), DockerRule.Part.NAT)
                && !skipsDockersDnat()) {
            return Carrier.DOCKERS_DNAT;
        }
        return isBypassed() ? Carrier.NETMOOR : Carrier.DOCKER_PROXY;
    }

    /** With docker-proxy on, Docker translates nothing that comes from the server's bridge, or from one that it masquerades. */
    private boolean skipsDockersDnat() {
        Topology.EndpointAddress from = client.seat();
        Topology.EndpointAddress to = server.seat();
        return from != null
                && to != null
                && host.hasDockerProxy()
                && !from.network().isNetmoorNetwork()
                && (from.network().equals(to.network())
                        || (!from.network().internal() && from.network().hasMasqueradeOn()));
    }

    private boolean isBypassed() {
        IpAddress source = client.address();
        boolean guardedClient = source != null
                && host.first(DefaultDeny.class, new DefaultDeny(Direction.OUTBOUND, source)::equals)
                        .isPresent();
        return host.first(
                        DockerProxyBypass.class,
                        bypass -> bypass.target().equals(entrance.target())
                                && Traffic.of(bypass.from().ports()).contains(entrance.dialledTraffic())
                                && (bypass.forEveryone() || guardedClient))
                .isPresent();
    }

    private DockerIsolation isolation() {
        return new DockerIsolation(host, entrance.target().family());
    }
}
