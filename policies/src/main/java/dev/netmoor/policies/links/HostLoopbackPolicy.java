package dev.netmoor.policies.links;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.firewall.AntiSpoofPolicy;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The host's part in {@code localhost: host:PORT}. The container is sent to its gateway, and from there to the host's
 * 127.0.0.1, unless the server answers at the gateway's address itself.
 */
public final class HostLoopbackPolicy {
    private record Request(
            ResolvedContainer member, Topology.EndpointAddress seat, Binding dialled, Provenance cause) {}

    private final Topology topology;
    private final PolicyOutput output;
    private final List<Request> requests = new ArrayList<>();

    public HostLoopbackPolicy(Topology topology, PolicyOutput output) {
        this.topology = topology;
        this.output = output;
    }

    /** Does nothing unless that is the address of one of the container's gateways. */
    void open(ResolvedContainer member, Binding dialled, Provenance cause) {
        topology.routableAddresses(member).stream()
                .filter(seat -> topology.gateway(seat).equals(Optional.of(dialled.address())))
                .forEach(seat -> requests.add(new Request(member, seat, dialled, cause)));
    }

    /** Call it once all ports are published. */
    public void wish() {
        if (requests.isEmpty()) {
            return;
        }
        DockerState engine = topology.inventory().docker();
        List<PortForward> published = Stream.of(
                        output.onHost(PortForward.class),
                        output.onHost(BackendBuckets.class)
                                .map(share -> new PortForward(
                                        share.front(), share.target(), PortRange.of(share.targetPort()))),
                        topology.localContainers().stream()
                                .flatMap(member -> engine.dockerForwards(member.container()).stream()))
                .flatMap(Function.identity())
                .toList();
        AntiSpoofPolicy pins = new AntiSpoofPolicy(topology, output);
        requests.forEach(request -> wish(request, published, pins));
    }

    private void wish(Request request, List<PortForward> published, AntiSpoofPolicy pins) {
        Binding dialled = request.dialled();
        Binding loopback = new Binding(LoopbackForward.TARGET, dialled.ports());
        List<Binding> listeners = topology.inventory().host().listeners();
        boolean answersAtGateway = Stream.concat(
                        listeners.stream(), published.stream().map(PortForward::from))
                .anyMatch(dialled::competesWith);
        Optional<PortForward> forHostOnly = published.stream()
                .filter(forward ->
                        !forward.from().address().isAny() && forward.from().competesWith(loopback))
                .findFirst();
        if (forHostOnly.isPresent()) {
            if (!answersAtGateway) {
                output.report(isPublished(forHostOnly.get(), request));
            }
        } else if (listeners.contains(loopback) || !answersAtGateway) {
            // Also while nothing listens, so that a server is reached from the moment that it starts.
            for (String device : topology.devicesTo(request.seat())) {
                output.add(
                        Scope.HOST, new LoopbackForward(device, request.seat().address(), dialled), request.cause());
            }
            new DnatSupport(topology, output).wantLoopback(LoopbackForward.TARGET, request.seat(), request.cause());
            pins.pin(request.member(), request.cause());
        }
    }

    /** A connection gets only one DNAT, and by way of docker-proxy it would pass for the host's. */
    private Problem isPublished(PortForward forward, Request request) {
        Ports port = request.dialled().ports();
        Flow.End target = forward.targetOf(port.range().first());
        String server = Optional.ofNullable(
                        topology.inventory().docker().byAddress().get(target.address()))
                .map(Container::name)
                .orElseGet(target.address()::toString);
        return request.cause()
                .error(
                        ProblemCode.PEER_UNREACHABLE,
                        "the host's port " + port + " leads to " + server + ", and is published only for the host",
                        "name that peer instead, like " + port.range() + "=" + server + ":" + target.port() + "/"
                                + port.protocol());
    }
}
