package dev.netmoor.policies.firewall.closed;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.ClosedPort;
import dev.netmoor.model.resource.firewall.HostDenyExemption;
import dev.netmoor.model.resource.firewall.KnownVeth;
import dev.netmoor.model.resource.firewall.LinkedHostPort;
import dev.netmoor.model.resource.firewall.RelayTarget;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.firewall.AntiSpoofing;
import dev.netmoor.policies.firewall.UnfilteredNetworks;
import dev.netmoor.policies.links.Link;
import dev.netmoor.policies.links.Links;
import dev.netmoor.policies.links.LocalhostPort;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The exceptions that {@code host.firewall} needs for one container, and the rules that close docker-proxy's ports.
 *
 * @param published the ports that netmoor publishes for the container
 */
public record ClosedContainerPolicy(
        ResolvedContainer container,
        ClosedDirections directions,
        List<Link> links,
        List<LocalhostPort> localhostPorts,
        List<Binding> published)
        implements Policy {
    private static final int MOST_PORTS_NAMED = 20;

    public static void select(Topology topology, Links links, Supplier<Stream<Forward>> forwards, Selection selection) {
        ClosedDirections directions = ClosedDirections.of(topology);
        if (directions.closed().isEmpty()) {
            return;
        }
        ListMultimap<IpAddress, Binding> byTarget = ArrayListMultimap.create();
        forwards.get().map(Forward::rule).forEach(forward -> byTarget.put(forward.target(), forward.from()));
        selection.addForEach(
                topology.localContainers(),
                container -> new ClosedContainerPolicy(
                        container,
                        directions,
                        links.of(container),
                        links.localhostPortsOf(container),
                        container.addresses().stream()
                                .flatMap(address -> byTarget.get(address.ip()).stream())
                                .toList()));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Map<Direction, Provenance> applying = directions.applyingTo(container);
        if (container.usesHostNetwork()) {
            applying.values().stream()
                    .findFirst()
                    .ifPresent(provenance -> output.report(provenance.notice(
                            ProblemCode.NAMESPACE_NOT_OWN,
                            "it uses the host's network, which host.firewall does not filter",
                            "filter its ports with the host's own firewall, or run it without --network host")));
        }
        if (!container.hasOwnNamespace()) {
            return;
        }
        boolean audited = new FirewallSettings(container).audit().isPresent();
        directions.closed().forEach((direction, ofHost) -> {
            Provenance provenance = ofHost.forContainer(container.name());
            if (direction == Direction.INBOUND) {
                admitHost(provenance, output);
            }
            if (audited) {
                // A container that took over the address while the daemon was down would otherwise be open too.
                AntiSpoofing.bindAddresses(container, provenance, output);
            }
            if (!applying.containsKey(direction)) {
                container
                        .routableAddresses()
                        .forEach(address ->
                                output.addOnHost(new HostDenyExemption(direction, address.ip()), provenance));
                return;
            }
            UnfilteredNetworks.report(container, provenance, output);
            if (direction == Direction.OUTBOUND) {
                openLinks(provenance, output);
            } else if (!audited) {
                closePorts(provenance, output);
            }
        });
    }

    private void admitHost(Provenance provenance, PolicyOutput output) {
        container.ports().forEach(port -> output.addOnHost(new KnownVeth(port.name()), provenance));
        ClosedDirections.publicPortsOf(container).stream()
                .filter(port -> port.binding().ports().protocol() == Protocol.TCP)
                .forEach(port -> Stream.of(Family.values())
                        .flatMap(family -> container.dnatTarget(family).stream())
                        .forEach(target ->
                                output.addOnHost(new RelayTarget(target.ip(), port.containerPort()), provenance)));
    }

    private void closePorts(Provenance provenance, PolicyOutput output) {
        List<Binding> dockers = ClosedDirections.publicPortsOf(container).stream()
                .map(Container.DockerPort::binding)
                .toList();
        dockers.forEach(binding -> output.addOnHost(new ClosedPort(binding), provenance));
        List<String> closed = Stream.concat(
                        Ports.merged(Stream.concat(dockers.stream(), published.stream())
                                        .filter(binding -> !binding.address().isLoopback())
                                        .map(Binding::ports)
                                        .toList())
                                .stream()
                                .map(ports -> "port " + ports),
                        Stream.concat(
                                container.settings().all(Setting.FloatingIp.class).stream()
                                        .map(item ->
                                                "floating IP " + item.setting().address()),
                                container.settings().all(Setting.PooledIp.class).stream()
                                        .map(item -> "floating IP from @"
                                                + item.setting().pool())))
                .toList();
        for (List<String> some : Lists.partition(closed, MOST_PORTS_NAMED)) {
            output.report(provenance.notice(
                    ProblemCode.PORT_CLOSED,
                    "inbound is closed, so no other machine reaches its published " + String.join(", ", some),
                    "if one should, give it an allow with the container's own port, like \"80 from @internet\""));
        }
    }

    /** A link to another container has an isolation exception, which also passes here. */
    private void openLinks(Provenance provenance, PolicyOutput output) {
        List<Ports> ofHost = new ArrayList<>();
        for (Link link : links) {
            link.targets().stream()
                    .map(Link.Target::container)
                    .filter(ResolvedContainer::usesHostNetwork)
                    .forEach(server -> {
                        ofHost.addAll(server.docker().exposed());
                        if (server.docker().exposed().isEmpty()) {
                            output.report(container
                                    .provenance(link.item())
                                    .error(
                                            ProblemCode.PEER_UNREACHABLE,
                                            "outbound is closed, and " + server.name() + " exposes no port to open",
                                            "run " + server.name() + " with --expose PORT"));
                        }
                    });
        }
        for (LocalhostPort port : localhostPorts) {
            if (container.routableAddresses().stream()
                    .anyMatch(address -> port.target() != null && port.target().equals(address.gatewayIp()))) {
                ofHost.add(port.item().setting().port());
            }
        }
        for (EndpointAddress address : container.routableAddresses()) {
            Ports.merged(ofHost)
                    .forEach(ports -> output.addOnHost(new LinkedHostPort(address.ip(), ports), provenance));
        }
        if (!links.isEmpty() || !localhostPorts.isEmpty()) {
            AntiSpoofing.bindAddresses(container, provenance, output);
        }
    }
}
