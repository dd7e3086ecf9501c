package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds the published ports that other machines can reach although no {@code allow} says so. It asks {@code why} for each. */
public final class ExposedPorts {
    /** These stand for a client on the internet and one in a private network. They are in blocks that are seldom used. */
    private static final List<IpAddress> CLIENTS = Stream.of(
                    "192.88.99.254", "100.127.255.254", "2001:2::fe", "fdff:ffff::fe")
            .map(IpAddress::parse)
            .toList();

    private ExposedPorts() {}

    /** Returns the host's ports by the name of the container that they lead to. A floating IP has all ports. */
    public static SortedMap<String, List<Binding>> of(
            Inventory inventory, Desired desired, Map<Scope, Observed> observed) {
        ConnectionExplainer explainer = new ConnectionExplainer(inventory, desired, observed);
        Map<IpAddress, Container> owners = desired.docker().byAddress();
        SetMultimap<Container, Binding> published = LinkedHashMultimap.create();
        desired.docker().containers().stream()
                .filter(Container::isRunning)
                .forEach(
                        container -> container.dockerPorts().forEach(port -> published.put(container, port.binding())));
        for (DesiredResource each : desired.in(Scope.HOST)) {
            forwardOf(each.resource())
                    .filter(forward -> owners.containsKey(forward.getKey()))
                    .ifPresent(
                            forward -> published.put(requireNonNull(owners.get(forward.getKey())), forward.getValue()));
        }
        SortedMap<String, List<Binding>> exposed = new TreeMap<>();
        published.asMap().forEach((container, bindings) -> {
            Settings settings = desired.settingsOf(container);
            if (!settings.isStatedByUser(Key.ALLOW) || settings.auditMode().isPresent()) {
                List<Binding> reached = bindings.stream()
                        .filter(binding -> isReached(binding, explainer))
                        .toList();
                if (!reached.isEmpty()) {
                    exposed.put(container.name(), reached);
                }
            }
        });
        return exposed;
    }

    private static Optional<Map.Entry<IpAddress, Binding>> forwardOf(Resource resource) {
        if (resource instanceof PortForward forward) {
            return Optional.of(Map.entry(forward.target(), forward.from()));
        }
        if (resource instanceof BackendBuckets backend) {
            return Optional.of(Map.entry(backend.target(), backend.front()));
        }
        return resource instanceof AddressForward floating
                ? Optional.of(Map.entry(
                        floating.target(),
                        new Binding(floating.from(), new Ports(Protocol.TCP, new PortRange(1, PortRange.HIGHEST)))))
                : Optional.empty();
    }

    private static boolean isReached(Binding binding, ConnectionExplainer explainer) {
        IpAddress address = binding.address();
        Peer server = address.isAny() ? Peer.Keyword.HOST : new Peer.Addresses(Cidr.of(address));
        Traffic traffic =
                Traffic.of(binding.ports()).toPort(binding.ports().range().first());
        return CLIENTS.stream()
                .filter(client -> client.family() == address.family())
                .anyMatch(client -> explainer
                        .on(new ConnectionQuery(new Peer.Addresses(Cidr.of(client)), server, traffic, null))
                        .allowed());
    }
}
