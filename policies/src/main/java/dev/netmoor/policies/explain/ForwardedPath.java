package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.AuditedAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The path of a connection from a port of the host to the container behind it. */
record ForwardedPath(TracedHost host, DnatLookup.Dnat dnat, TraceEnd client, TraceEnd server) {
    private static final int FIRST_WHOSE_PROXY_KEEPS_ADDRESSES = 28;
    private static final int FIRST_TO_TRANSLATE_FROM_OTHER_BRIDGES = 29;

    /** What forwards the connection. */
    private enum Carrier {
        NETMOOR,
        DOCKERS_DNAT,
        DOCKER_PROXY
    }

    /** What stops it between the two firewalls. What the host sends, also for docker-proxy, is not forwarded. */
    List<Decision> obstacles() {
        EndpointAddress to = server.endpoint();
        EndpointAddress from = client.endpoint();
        Optional<Decision> noWayBack = Optional.ofNullable(from).flatMap(isolation()::lackOfHost);
        if (noWayBack.isPresent()) {
            return List.of(noWayBack.get());
        }
        if (from != null && carrier() == Carrier.DOCKER_PROXY && proxyRepliesFromAnotherAddress(from)) {
            return List.of(Decision.ofDocker(
                    false, "this version of docker-proxy answers UDP from another address than the one dialled"));
        }
        if (to == null || client.host() || carrier() == Carrier.DOCKER_PROXY) {
            return List.of();
        }
        Obstacles obstacles = host.obstacles();
        if (!dnat.isDockers()) {
            List<Ports> ports = dnat.traffic().asPorts().stream().toList();
            return obstacles.ofForward(from, requireNonNull(server.container()), to, ports).stream()
                    .map(Decision::of)
                    .toList();
        }
        return Stream.concat(
                        obstacles.ofRouting(from, to).map(Decision::of).stream(),
                        Stream.ofNullable(from)
                                .filter(endpoint -> carrier() == Carrier.DOCKERS_DNAT)
                                .flatMap(endpoint -> dockersFilter(endpoint, to).stream()))
                .toList();
    }

    ReplyTracer.Source source() {
        EndpointAddress from = client.endpoint();
        ResolvedContainer container = server.container();
        if (carrier() == Carrier.DOCKER_PROXY) {
            return ReplyTracer.Source.PROXIED;
        }
        boolean masqueraded = from != null
                && container != null
                && (carrier() == Carrier.DOCKERS_DNAT
                        ? isolation().isMasqueraded(from) || from.equals(server.endpoint())
                        : isHairpinned(from, container));
        return masqueraded ? ReplyTracer.Source.MASQUERADED : ReplyTracer.Source.KEPT;
    }

    /** On the routed network that the port leads to, each container has its own device, so a neighbor keeps its address. */
    private boolean isHairpinned(EndpointAddress from, ResolvedContainer container) {
        EndpointAddress to = server.endpoint();
        boolean isRoutedNeighbor = from.network().is(DriverConfig.Type.ROUTED)
                && to != null
                && to.network().equals(from.network())
                && !container.equals(client.container());
        return !isRoutedNeighbor
                && container.routableAddresses().stream()
                        .anyMatch(endpoint -> endpoint.network().equals(from.network()));
    }

    boolean isTranslatedByKernel() {
        return carrier() != Carrier.DOCKER_PROXY;
    }

    /** On a port that is bound to all addresses, the proxy leaves the source of its replies to the kernel. */
    private boolean proxyRepliesFromAnotherAddress(EndpointAddress from) {
        IpAddress dialled = dnat.dialled();
        ResolvedContainer container = server.container();
        return dialled != null
                && container != null
                && dnat.traffic().firstProtocol() == Protocol.UDP.number()
                && host.topology().inventory().docker().majorVersion() < FIRST_WHOSE_PROXY_KEEPS_ADDRESSES
                && container.docker().dockerPorts().stream()
                        .noneMatch(port -> port.binding().address().equals(dialled))
                && !new HostSourceAddresses(host).towards(from).equals(Optional.of(dialled));
    }

    private Optional<Decision> dockersFilter(EndpointAddress from, EndpointAddress to) {
        DockerIsolation isolation = isolation();
        if (isolation.isolationException(from, to, dnat.traffic()).isPresent()) {
            return Optional.empty();
        }
        if (from.network().equals(to.network())) {
            return Optional.of(isolation.onOneLink(to, dnat.traffic())).filter(decision -> !decision.allows());
        }
        if (isolation.isEnforcedAsInternal(from.network())) {
            return Optional.of(DockerIsolation.isInternal(from.network()));
        }
        if (isolation.separates(from, to)) {
            return Optional.of(DockerIsolation.isolated(from.network(), to.network()));
        }
        return isolation.isMasqueraded(from)
                ? Optional.empty()
                : isolation.direct().dropOfReply(to, from);
    }

    private Carrier carrier() {
        if (!dnat.isDockers()) {
            return Carrier.NETMOOR;
        }
        if (dnat.relayed()) {
            return Carrier.DOCKER_PROXY;
        }
        if (!host.topology().inventory().host().lacks(dnat.target().family(), DockerRule.Part.NAT)
                && !skipsDockersDnat()) {
            return Carrier.DOCKERS_DNAT;
        }
        return isBypassed() ? Carrier.NETMOOR : Carrier.DOCKER_PROXY;
    }

    /**
     * With docker-proxy on, Docker translates nothing that comes from the server's bridge. Before version 29, it also
     * translates nothing that comes from a bridge that it masquerades.
     */
    private boolean skipsDockersDnat() {
        EndpointAddress from = client.endpoint();
        EndpointAddress to = server.endpoint();
        return from != null
                && to != null
                && host.hasDockerProxy()
                && !from.network().isNetmoorNetwork()
                && (from.network().equals(to.network())
                        || (host.topology().inventory().docker().majorVersion() < FIRST_TO_TRANSLATE_FROM_OTHER_BRIDGES
                                && !from.network().internal()
                                && from.network().hasMasqueradeOn()));
    }

    private boolean isBypassed() {
        IpAddress source = client.address();
        boolean guardedClient = source != null
                && (host.first(DefaultDeny.class, new DefaultDeny(Direction.OUTBOUND, source)::equals)
                                .isPresent()
                        || host.first(AuditedAddress.class, new AuditedAddress(source)::equals)
                                .isPresent());
        return host.first(
                        DockerProxyBypass.class,
                        bypass -> bypass.target().equals(dnat.target())
                                && Traffic.of(bypass.from().ports()).contains(dnat.dialledTraffic())
                                && (bypass.forEveryone() || guardedClient))
                .isPresent();
    }

    private DockerIsolation isolation() {
        return new DockerIsolation(host, dnat.target().family());
    }
}
