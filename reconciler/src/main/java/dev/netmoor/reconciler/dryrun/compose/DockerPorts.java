package dev.netmoor.reconciler.dryrun.compose;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.policies.ports.PortOwners;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Allocates the host ports in Compose's {@code ports}, and reports those that Docker would find in use. */
final class DockerPorts {
    private final SimulationContext context;
    private final PortOwners<String> holders = new PortOwners<>();

    DockerPorts(SimulationContext context, List<Binding> listeners, Collection<Container> staying) {
        this.context = context;
        listeners.forEach(binding -> holders.put(binding, "a process on the host listens on " + binding));
        staying.forEach(container -> container
                .dockerPorts()
                .forEach(port -> holders.put(
                        port.binding(), "Docker publishes " + port.binding() + " for " + container.name())));
    }

    /** A port that Docker chooses itself cannot conflict, so it is left out. */
    List<Container.DockerPort> claim(Replica replica) {
        List<Container.DockerPort> claimed = new ArrayList<>();
        for (ComposeProject.Located<Setting.Publish> port : replica.ports()) {
            List<Binding> bindings = fixedBindings(port.value());
            Optional<String> holder = holders.owners(bindings).stream().findFirst();
            holder.ifPresent(conflict -> context.error(
                    ProblemCode.PORT_IN_USE,
                    replica.name(),
                    port.place(),
                    "Docker cannot publish " + port.value() + ": " + conflict,
                    "free the port, or choose another"));
            for (Binding binding : holder.isPresent() ? List.<Binding>of() : bindings) {
                holders.put(binding, replica.name() + " has the port for " + port.value() + " (" + port.place() + ")");
                claimed.add(new Container.DockerPort(
                        binding, port.value().containerPorts().range().first()));
            }
        }
        return claimed;
    }

    /** Returns whether a running container publishes exactly the ports that these items ask for. */
    static boolean areAsStated(
            List<Container.DockerPort> published, List<ComposeProject.Located<Setting.Publish>> items) {
        return published.stream().allMatch(port -> items.stream().anyMatch(item -> explains(item.value(), port)))
                && items.stream()
                        .allMatch(item -> item.value().containerPorts().range().size()
                                == published.stream()
                                        .filter(port -> explains(item.value(), port))
                                        .map(Container.DockerPort::containerPort)
                                        .distinct()
                                        .count());
    }

    private static boolean explains(Setting.Publish item, Container.DockerPort port) {
        Binding binding = port.binding();
        PortRange inside = item.containerPorts().range();
        PortRange outside = item.hostPorts();
        int hostPort = binding.ports().range().first();
        return item.containerPorts().protocol() == binding.ports().protocol()
                && inside.contains(port.containerPort())
                && (item.hostAddress() == null
                        ? binding.address().isAny()
                        : binding.address().equals(item.hostAddress()))
                && (outside == null
                        || (outside.size() == inside.size()
                                ? hostPort - outside.first() == port.containerPort() - inside.first()
                                : outside.contains(hostPort)));
    }

    private static List<Binding> fixedBindings(Setting.Publish item) {
        PortRange outside = item.hostPorts();
        if (outside == null || outside.size() != item.containerPorts().range().size()) {
            return List.of();
        }
        Stream<IpAddress> addresses = item.hostAddress() == null
                ? Stream.of(Family.values()).map(IpAddress::any)
                : Stream.of(item.hostAddress());
        return addresses
                .map(address ->
                        new Binding(address, new Ports(item.containerPorts().protocol(), outside)))
                .toList();
    }
}
