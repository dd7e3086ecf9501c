package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.LoopbackForward;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Share;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The host's part in {@code localhost: host:PORT}. The container is sent to its gateway, and from there to the host's
 * 127.0.0.1, unless the server answers at the gateway's address itself.
 */
final class HostLoopbackPolicy {
    private record Request(Member member, Roster.Seat seat, Binding dialled, Cause cause) {}

    private final Roster roster;
    private final Wishes wishes;
    private final List<Request> requests = new ArrayList<>();

    HostLoopbackPolicy(Roster roster, Wishes wishes) {
        this.roster = roster;
        this.wishes = wishes;
    }

    /** Does nothing unless that is the address of one of the container's gateways. */
    void open(Member member, Binding dialled, Cause cause) {
        roster.bridgedSeats(member).stream()
                .filter(seat -> roster.gateway(seat).equals(Optional.of(dialled.address())))
                .forEach(seat -> requests.add(new Request(member, seat, dialled, cause)));
    }

    /** Call it once all ports are published. */
    void wish() {
        if (requests.isEmpty()) {
            return;
        }
        Engine engine = roster.inventory().engine();
        List<PortForward> published = Stream.of(
                        wishes.onHost(PortForward.class),
                        wishes.onHost(Share.class)
                                .map(share -> new PortForward(
                                        share.front(), share.target(), PortRange.of(share.targetPort()))),
                        roster.members().stream().flatMap(member -> engine.dockerForwards(member.container()).stream()))
                .flatMap(Function.identity())
                .toList();
        PinsPolicy pins = new PinsPolicy(roster, wishes);
        requests.forEach(request -> wish(request, published, pins));
    }

    private void wish(Request request, List<PortForward> published, PinsPolicy pins) {
        Binding dialled = request.dialled();
        Binding loopback = new Binding(LoopbackForward.TARGET, dialled.ports());
        List<Binding> listeners = roster.inventory().host().listeners();
        boolean answersAtGateway = Stream.concat(
                        listeners.stream(), published.stream().map(PortForward::from))
                .anyMatch(dialled::competesWith);
        Optional<PortForward> forHostOnly = published.stream()
                .filter(forward ->
                        !forward.from().address().isAny() && forward.from().competesWith(loopback))
                .findFirst();
        if (forHostOnly.isPresent()) {
            if (!answersAtGateway) {
                wishes.report(isPublished(forHostOnly.get(), request));
            }
        } else if (listeners.contains(loopback) || !answersAtGateway) {
            // Also while nothing listens, so that a server is reached from the moment that it starts.
            for (String device : roster.devicesTo(request.seat())) {
                wishes.want(
                        Scope.HOST, new LoopbackForward(device, request.seat().address(), dialled), request.cause());
            }
            new Forwarding(roster, wishes).wantLoopback(LoopbackForward.TARGET, request.seat(), request.cause());
            pins.pin(request.member(), request.cause());
        }
    }

    /** A connection gets only one DNAT, and by way of docker-proxy it would pass for the host's. */
    private Problem isPublished(PortForward forward, Request request) {
        Ports port = request.dialled().ports();
        Flow.End target = forward.targetOf(port.range().first());
        String server = Optional.ofNullable(
                        roster.inventory().engine().byAddress().get(target.address()))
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
