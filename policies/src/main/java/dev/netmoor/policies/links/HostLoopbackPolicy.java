package dev.netmoor.policies.links;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.firewall.AntiSpoofing;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.ports.PortGrants;
import dev.netmoor.policies.services.Balancers;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The host's side of {@code localhost: host:PORT}. The container connects to its gateway, and the host forwards that to
 * its own 127.0.0.1, unless the server answers at the gateway's address itself.
 */
public record HostLoopbackPolicy(ResolvedContainer client, List<Request> requests) implements Policy {

    /**
     * One port of the host that the client connects to.
     *
     * @param listeners the host's processes that have the port, on any address
     * @param published the forwards that have the port, on any address
     * @param servers the names of the containers that those forwards lead to
     */
    record Request(
            EndpointAddress source,
            Binding dialled,
            Provenance provenance,
            List<Binding> listeners,
            List<PortForward> published,
            Map<IpAddress, String> servers) {}

    public static void select(
            Topology topology, Links links, PortGrants grants, Balancers balancers, Selection selection) {
        Function<Ports, List<PortForward>> forwardsOn = ports -> Stream.concat(
                        Stream.concat(grants.forwardsOn(ports), balancers.forwards().stream())
                                .map(Forward::rule),
                        topology.localContainers().stream().flatMap(container -> container.dockerForwards().stream()))
                .filter(forward -> forward.from().ports().overlaps(ports))
                .toList();
        selection.addForEach(topology.withSetting(Key.LOCALHOST), client -> {
            List<Request> requests = new ArrayList<>();
            for (LocalhostPort port : links.localhostPortsOf(client)) {
                Setting.Localhost setting = port.item().setting();
                for (EndpointAddress source : client.routableAddresses()) {
                    if (port.target() != null
                            && port.target().equals(source.gatewayIp())
                            && !(setting.peer() instanceof Peer.Addresses)) {
                        List<PortForward> published = forwardsOn.apply(setting.port());
                        requests.add(new Request(
                                source,
                                new Binding(port.target(), setting.port()),
                                client.provenance(port.item()),
                                listenersOn(setting.port(), topology),
                                published,
                                serversOf(published, topology)));
                    }
                }
            }
            return new HostLoopbackPolicy(client, requests);
        });
    }

    private static List<Binding> listenersOn(Ports ports, Topology topology) {
        return topology.inventory().host().listeners().stream()
                .filter(listener -> listener.ports().overlaps(ports))
                .toList();
    }

    private static Map<IpAddress, String> serversOf(List<PortForward> forwards, Topology topology) {
        Map<IpAddress, String> names = new HashMap<>();
        if (!forwards.isEmpty()) {
            Map<IpAddress, Container> byAddress = topology.inventory().docker().byAddress();
            forwards.forEach(forward -> Optional.ofNullable(byAddress.get(forward.target()))
                    .ifPresent(server -> names.put(forward.target(), server.name())));
        }
        return names;
    }

    @Override
    public void evaluate(PolicyOutput output) {
        requests.forEach(request -> add(request, output));
    }

    private void add(Request request, PolicyOutput output) {
        Binding dialled = request.dialled();
        Binding loopback = new Binding(LoopbackForward.TARGET, dialled.ports());
        boolean answersAtGateway = Stream.concat(
                        request.listeners().stream(),
                        request.published().stream().map(PortForward::from))
                .anyMatch(dialled::competesWith);
        Optional<PortForward> forHostOnly = request.published().stream()
                .filter(forward ->
                        !forward.from().address().isAny() && forward.from().competesWith(loopback))
                .findFirst();
        if (forHostOnly.isPresent()) {
            if (!answersAtGateway) {
                output.report(publishedForHostOnly(forHostOnly.get(), request));
            }
        } else if (request.listeners().contains(loopback) || !answersAtGateway) {
            // The forward also exists while nothing listens, so that a server is reachable as soon as it starts.
            for (String device : request.source().hostDevices()) {
                output.addOnHost(new LoopbackForward(device, request.source().ip(), dialled), request.provenance());
            }
            DnatSupport.addLoopback(LoopbackForward.TARGET, request.source(), request.provenance(), output);
            AntiSpoofing.bindAddresses(client, request.provenance(), output);
        }
    }

    /** A connection gets only one DNAT, and through docker-proxy the client would appear to be the host. */
    private static Problem publishedForHostOnly(PortForward forward, Request request) {
        Ports port = request.dialled().ports();
        Flow.End target = forward.targetOf(port.range().first());
        String server = request.servers()
                .getOrDefault(target.address(), target.address().toString());
        return request.provenance()
                .error(
                        ProblemCode.PEER_UNREACHABLE,
                        "the host's port " + port + " leads to " + server + ", and is published only for the host",
                        "name that peer instead, like " + port.range() + "=" + server + ":" + target.port() + "/"
                                + port.protocol());
    }
}
