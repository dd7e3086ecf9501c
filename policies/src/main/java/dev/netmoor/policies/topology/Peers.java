package dev.netmoor.policies.topology;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the running containers that a peer stands for. */
public final class Peers {
    private final List<ResolvedContainer> containers;
    private final List<Service> services;
    private final List<Service> oneOffs;
    private final Map<String, ResolvedContainer> byName;
    private final ListMultimap<String, Service> servicesByName;

    private final Map<String, Integer> numbers = new HashMap<>();

    /** Many containers can name the same label, and each lookup visits every container. */
    private final Map<Peer.Labelled, List<ResolvedContainer>> byLabel = new ConcurrentHashMap<>();

    Peers(List<ResolvedContainer> containers, List<Service> services) {
        this.containers = containers;
        this.services = services;
        this.oneOffs = oneOffsByService(containers);
        this.servicesByName = Multimaps.index(services, Service::name);
        this.byName = Maps.newHashMapWithExpectedSize(containers.size());
        containers.forEach(container -> byName.put(container.name(), container));
        services.forEach(service -> service.byNumber().forEach((number, member) -> numbers.put(member.name(), number)));
    }

    /** How a problem says that a peer is absent. */
    public static String absent(Object peer) {
        return "no running container is " + Text.printable(peer.toString());
    }

    private static List<Service> oneOffsByService(List<ResolvedContainer> containers) {
        Map<String, Service> byName = new LinkedHashMap<>();
        for (ResolvedContainer container : containers) {
            Container docker = container.docker();
            if (docker.isOneOff() && docker.service().isPresent()) {
                String name = docker.service().orElseThrow();
                String project = docker.project().orElse("");
                SortedMap<Integer, ResolvedContainer> jobs = byName.computeIfAbsent(
                                Service.qualified(name, project), first -> new Service(name, project, new TreeMap<>()))
                        .byNumber();
                jobs.put(jobs.size() + 1, container);
            }
        }
        return List.copyOf(byName.values());
    }

    public List<Service> services() {
        return services;
    }

    /** Returns the container's number in its service, if it is a member of one. */
    public Optional<Integer> numberOf(ResolvedContainer container) {
        return Optional.ofNullable(numbers.get(container.name()));
    }

    /**
     * Looks a peer up. An address stands for no container.
     *
     * @param client the container whose setting names the peer, or null for the host
     */
    public PeerMatch match(Peer peer, @Nullable ResolvedContainer client) {
        if (peer instanceof Peer.Labelled labelled) {
            return new PeerMatch(null, byLabel.computeIfAbsent(labelled, this::withLabel));
        }
        if (peer instanceof Peer.Named named) {
            Service service = service(peer, client).orElse(null);
            ResolvedContainer container = byName.get(named.name());
            return new PeerMatch(
                    service, service != null ? service.members() : container != null ? List.of(container) : List.of());
        }
        return new PeerMatch(null, List.of());
    }

    public List<ResolvedContainer> find(Peer peer, @Nullable ResolvedContainer client) {
        return match(peer, client).containers();
    }

    private List<ResolvedContainer> withLabel(Peer.Labelled label) {
        return containers.stream()
                .filter(container ->
                        label.value().equals(container.docker().labels().get(label.key())))
                .toList();
    }

    /** For a service, this also finds its containers of {@code compose run}, which do the same work. */
    public List<ResolvedContainer> findWithOneOffs(Peer peer, ResolvedContainer client) {
        List<ResolvedContainer> found = find(peer, client);
        if (oneOffs.isEmpty() || !(peer instanceof Peer.Named named)) {
            return found;
        }
        // The service may have no regular member running, so it is also looked up among the one-offs.
        Optional<Service> service = service(peer, client)
                .or(() -> found.isEmpty() ? new Peers(List.of(), oneOffs).service(named, client) : Optional.empty());
        Stream<ResolvedContainer> jobs = oneOffs.stream()
                .filter(job -> service.map(Service::qualifiedName).equals(Optional.of(job.qualifiedName())))
                .flatMap(job -> job.members().stream());
        return Stream.concat(found.stream(), jobs).distinct().toList();
    }

    /** A service of the client's own project takes precedence over a container's name, and that over other services. */
    public Optional<Service> service(Peer peer, @Nullable ResolvedContainer client) {
        if (!(peer instanceof Peer.Named named) || services.isEmpty()) {
            return Optional.empty();
        }
        String name = named.name();
        Optional<String> project = Optional.ofNullable(client)
                .flatMap(container -> container.docker().project());
        Optional<Service> own = project.flatMap(its -> service(name, its));
        if (own.isPresent() || isOnlyAContainer(name)) {
            return own;
        }
        // A container of one project never gets another project's "db", because its own may not have started yet.
        return service(name, "")
                .or(() -> qualifiedService(name))
                .or(() -> project.isPresent() ? Optional.empty() : onlyService(name));
    }

    /** A container that has the name of its own service stands for the whole service. */
    private boolean isOnlyAContainer(String name) {
        ResolvedContainer container = byName.get(name);
        return container != null
                && (container.docker().project().isPresent()
                        || !container.service().equals(Optional.of(name)));
    }

    private Optional<Service> service(String name, String project) {
        return servicesByName.get(name).stream()
                .filter(service -> service.project().equals(project))
                .findFirst();
    }

    private Optional<Service> qualifiedService(String name) {
        int dot = name.lastIndexOf('.');
        return dot < 0 || dot == name.length() - 1
                ? Optional.empty()
                : service(name.substring(0, dot), name.substring(dot + 1));
    }

    private Optional<Service> onlyService(String name) {
        List<Service> named = servicesByName.get(name);
        return named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
    }
}
