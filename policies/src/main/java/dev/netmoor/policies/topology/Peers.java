package dev.netmoor.policies.topology;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Peer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the running containers that a peer stands for. */
public final class Peers {
    private final List<ResolvedContainer> members;
    private final List<Service> services;
    private final List<Service> oneOffs;
    private final Map<String, ResolvedContainer> byName = new HashMap<>();
    private final ListMultimap<String, Service> servicesByName;

    Peers(List<ResolvedContainer> members, List<Service> services) {
        this.members = members;
        this.services = services;
        this.oneOffs = oneOffsByService(members);
        this.servicesByName = Multimaps.index(services, Service::name);
        members.forEach(member -> byName.put(member.name(), member));
    }

    private static List<Service> oneOffsByService(List<ResolvedContainer> members) {
        Map<String, Service> byName = new LinkedHashMap<>();
        for (ResolvedContainer member : members) {
            Container container = member.container();
            container.service().filter(name -> container.isOneOff()).ifPresent(name -> {
                String project = container.project().orElse("");
                SortedMap<Integer, ResolvedContainer> jobs = byName.computeIfAbsent(
                                Service.qualified(name, project), first -> new Service(name, project, new TreeMap<>()))
                        .byNumber();
                jobs.put(jobs.size() + 1, member);
            });
        }
        return List.copyOf(byName.values());
    }

    public List<Service> services() {
        return services;
    }

    /**
     * A service's members come in order of their number, healthy or not. Peers that are addresses stand for no container.
     *
     * @param asker null for the host
     */
    public List<ResolvedContainer> find(Peer peer, @Nullable ResolvedContainer asker) {
        if (peer instanceof Peer.Labelled labelled) {
            return members.stream()
                    .filter(member ->
                            labelled.value().equals(member.container().labels().get(labelled.key())))
                    .toList();
        }
        if (peer instanceof Peer.Named named) {
            return service(peer, asker)
                    .map(Service::members)
                    .orElseGet(() -> Stream.ofNullable(byName.get(named.name())).toList());
        }
        return List.of();
    }

    /** Like {@link #find}, and for a service also its containers of {@code compose run}, which do the same work. */
    public List<ResolvedContainer> findWithOneOffs(Peer peer, ResolvedContainer asker) {
        List<ResolvedContainer> found = find(peer, asker);
        if (oneOffs.isEmpty() || !(peer instanceof Peer.Named named)) {
            return found;
        }
        // No regular member need be running, so the service is sought among the one-offs by the same rules.
        Optional<Service> service = service(peer, asker)
                .or(() -> found.isEmpty() ? new Peers(List.of(), oneOffs).service(named, asker) : Optional.empty());
        Stream<ResolvedContainer> jobs = oneOffs.stream()
                .filter(job -> service.map(Service::qualifiedName).equals(Optional.of(job.qualifiedName())))
                .flatMap(job -> job.members().stream());
        return Stream.concat(found.stream(), jobs).distinct().toList();
    }

    /** Like {@link #find}, but without the members of a service that cannot take requests. */
    public List<ResolvedContainer> findServing(Peer peer, @Nullable ResolvedContainer asker) {
        return service(peer, asker).map(Service::healthy).orElseGet(() -> find(peer, asker));
    }

    /** The asker's own project comes first, and a container's name next. */
    public Optional<Service> service(Peer peer, @Nullable ResolvedContainer asker) {
        if (!(peer instanceof Peer.Named named)) {
            return Optional.empty();
        }
        String name = named.name();
        Optional<String> project =
                Optional.ofNullable(asker).flatMap(member -> member.container().project());
        Optional<Service> own = project.flatMap(its -> service(name, its));
        if (own.isPresent() || isOnlyAContainer(name)) {
            return own;
        }
        // Never another project's for a project's member: its own "db" may just not have started yet.
        return service(name, "")
                .or(() -> qualifiedService(name))
                .or(() -> project.isPresent() ? Optional.empty() : onlyService(name));
    }

    /** A container that is named like its own service stands for all of it. */
    private boolean isOnlyAContainer(String name) {
        ResolvedContainer member = byName.get(name);
        return member != null
                && (member.container().project().isPresent()
                        || !member.service().equals(Optional.of(name)));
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
