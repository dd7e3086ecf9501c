package dev.netmoor.reconciler.dryrun.compose;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.policies.ports.PortOwners;
import dev.netmoor.reconciler.dryrun.HostState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Simulates the host's state after {@code docker compose up} and before netmoor's next pass. */
final class ComposeUp {
    private final SimulationContext context;
    private final ComposeProject project;
    private final ProjectNetworks networks;
    private final Map<String, Container> before = new HashMap<>();
    private final Map<String, Container> after = new HashMap<>();

    private ComposeUp(SimulationContext context, ComposeProject project) {
        this.context = context;
        this.project = project;
        reserveRealAddresses();
        networks = new ProjectNetworks(context, project);
        context.dockerState().containers().forEach(container -> before.put(container.name(), container));
    }

    static HostState on(SimulationContext context, ComposeProject project) {
        return new ComposeUp(context, project).simulate();
    }

    private void reserveRealAddresses() {
        PlaceholderAddresses placeholders = context.placeholders();
        Inventory inventory = context.hostState().inventory();
        Stream.of(
                        inventory.policy(),
                        inventory.liveChanges(),
                        inventory.host(),
                        context.dockerState().networks(),
                        context.hostState().observed().values(),
                        project.networks())
                .forEach(part -> placeholders.avoid(part.toString()));
        context.dockerState()
                .containers()
                .forEach(container ->
                        placeholders.avoid(container.endpoints() + " " + container.labels() + container.imageLabels()));
        project.services()
                .forEach(service -> placeholders.avoid(service.labels() + " " + service.networks() + service.ports()));
        context.dockerState()
                .networks()
                .forEach(network -> network.subnets().forEach(subnet -> placeholders.avoid(subnet.block())));
        project.networks().forEach(network -> network.subnets().forEach(subnet -> placeholders.avoid(subnet.block())));
    }

    private HostState simulate() {
        before.values().stream()
                .filter(container -> !isOfProject(container))
                .forEach(container -> after.put(container.name(), container));
        List<Replica> toMake = new ArrayList<>();
        // Owners come first, because a container that shares a network is kept only if its owner is kept.
        Replica.allOf(project, networks).stream()
                .sorted(Comparator.comparing(Replica::mode))
                .forEachOrdered(replica -> {
                    if (!keep(replica)) {
                        toMake.add(replica);
                    }
                });
        List<Binding> listeners = remainingListeners();
        DockerPorts ports = new DockerPorts(context, listeners, after.values());
        SimulatedIpam ipam = new SimulatedIpam(context, networks, after.values());
        Instant now = before.values().stream()
                .map(Container::startedAt)
                .max(Comparator.naturalOrder())
                .orElse(Instant.EPOCH)
                .plusSeconds(1);
        toMake.forEach(replica -> make(replica, now, ipam.endpointsOf(replica), ports.claim(replica)));
        toMake.forEach(this::checkOwner);

        Inventory inventory = context.hostState().inventory();
        DockerState dockerState =
                new DockerState(context.dockerState().version(), List.copyOf(after.values()), networks.all());
        return new HostState(
                inventory
                        .with(dockerState)
                        .with(inventory
                                .host()
                                .with(listeners, SimulatedKernel.portsAddedTo(context.hostState(), dockerState))),
                SimulatedKernel.addedTo(context.hostState(), dockerState, networks.made()),
                context.hostState().syncState());
    }

    /** Compose does not touch the containers of services that are not in its files, or those of {@code compose run}. */
    private boolean isOfProject(Container container) {
        return container.project().equals(Optional.of(project.name()))
                && !container.isOneOff()
                && project.services().stream()
                        .anyMatch(service -> container.service().equals(Optional.of(service.name())));
    }

    private boolean keep(Replica replica) {
        Container present = before.get(replica.name());
        if (present != null && !isOfProject(present)) {
            context.error(
                    ProblemCode.CONTAINER_NAME_IN_USE,
                    replica.name(),
                    replica.service().place(),
                    "the service " + replica.service().name() + " needs this name, which "
                            + present.project()
                                    .map(other -> "a container of the project " + other)
                                    .orElse("another container")
                            + " has",
                    "remove that container, or change container_name");
            return true;
        }
        if (present == null || !replica.matches(present) || !keepsItsOwner(replica, present)) {
            return false;
        }
        // The Compose file supplies the label values that the snapshot withholds.
        after.put(
                present.name(),
                present.withLabels(revealed(present.labels(), replica), revealed(present.imageLabels(), replica)));
        return true;
    }

    private static Map<String, String> revealed(Map<String, String> labels, Replica replica) {
        Map<String, String> known = new HashMap<>(labels);
        replica.service().labels().forEach((label, stated) -> known.replace(label, stated.value()));
        return known;
    }

    private boolean keepsItsOwner(Replica replica, Container present) {
        Container owner = after.get(replica.ownerName());
        return replica.ownerName() == null
                || (owner != null
                        && Stream.of(owner.id(), owner.name()).anyMatch(name -> name.equals(present.networkOwner())));
    }

    /** docker-proxy listens on a container's published ports, and exits with the container. */
    private List<Binding> remainingListeners() {
        PortOwners<Container> freed = new PortOwners<>();
        before.values().stream()
                .filter(container -> !after.containsKey(container.name()))
                .forEach(container -> container.dockerPorts().forEach(port -> freed.put(port.binding(), container)));
        return context.hostState().inventory().host().listeners().stream()
                .filter(binding -> freed.owners(List.of(binding)).isEmpty())
                .toList();
    }

    private void make(Replica replica, Instant now, List<Endpoint> endpoints, List<Container.DockerPort> ports) {
        ComposeProject.Service service = replica.service();
        // The only source of the image's labels, variables and ports is the previous container with that image.
        Optional<Container> earlier = Optional.ofNullable(before.get(replica.name()))
                .filter(container -> container.image().equals(service.image()));
        Map<String, String> environment = new HashMap<>(service.environment());
        earlier.ifPresent(container -> environment.putAll(container.environment()));
        String id = SimulationContext.newId(replica.name());
        Sandbox sandbox = new Sandbox(
                id,
                0,
                replica.mode() == Container.NetworkMode.SHARED ? null : "/etc/hosts",
                replica.mode() == Container.NetworkMode.OWN ? "/etc/resolv.conf" : null,
                replica.mode() == Container.NetworkMode.OWN,
                true,
                service.nameServers());
        Map<String, String> labels = replica.labels();
        after.put(
                replica.name(),
                new Container(
                        id,
                        replica.name(),
                        service.image(),
                        sandbox,
                        now,
                        replica.mode(),
                        replica.ownerName(),
                        labels,
                        earlier.map(container ->
                                        Maps.filterKeys(container.imageLabels(), label -> !labels.containsKey(label)))
                                .orElse(Map.of()),
                        environment,
                        Stream.concat(
                                        replica.exposed().stream(),
                                        earlier.stream().flatMap(container -> container.exposed().stream()))
                                .toList(),
                        endpoints,
                        ports,
                        replica.links(),
                        Health.HEALTHY,
                        replica.requestedPorts(),
                        Objects.requireNonNullElseGet(
                                service.hostname(), () -> context.placeholders().hostname(replica.name())),
                        List.of()));
    }

    private void checkOwner(Replica replica) {
        String owner = replica.ownerName();
        if (owner != null
                && context.hostIsKnown()
                && after.values().stream()
                        .noneMatch(container -> container.isRunning()
                                && (container.name().equals(owner)
                                        || container.id().startsWith(owner)))) {
            context.error(
                    ProblemCode.PEER_ABSENT,
                    replica.name(),
                    requireNonNull(replica.service().networkMode()).place(),
                    "the container would share the network of " + Text.quoted(owner) + ", which does not run",
                    "start that container first, or correct the name");
        }
    }
}
