package dev.netmoor.policies.suggest;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.flows.ServiceNames;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.PeerGrammar;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Groups the containers that run or were seen into workloads, and finds the peer by which one names another. */
final class Workloads {
    private final Topology topology;
    private final List<FlowEnd> known;
    private final Set<String> servicesOfProjects;
    private final Map<Workload, List<ResolvedContainer>> running = new HashMap<>();

    Workloads(Topology topology, List<SeenFlow> flows) {
        this.topology = topology;
        this.known = Stream.concat(
                        topology.inventory().docker().containers().stream().map(Workloads::endOf),
                        flows.stream()
                                .flatMap(flow -> Stream.of(flow.client(), flow.server()))
                                .filter(end -> end.isContainer() && end.name() != null))
                .distinct()
                .toList();
        this.servicesOfProjects = known.stream()
                .filter(end -> end.project() != null)
                .flatMap(end -> Stream.ofNullable(end.service()))
                .collect(Collectors.toSet());
        for (ResolvedContainer container : topology.allContainers()) {
            of(container).ifPresent(workload -> running.merge(workload, List.of(container), Workloads::joined));
        }
    }

    private static List<ResolvedContainer> joined(List<ResolvedContainer> some, List<ResolvedContainer> more) {
        return Stream.concat(some.stream(), more.stream()).toList();
    }

    static FlowEnd endOf(Container container) {
        return FlowEnd.of(container, ServiceNames.of(container).orElse(null), IpAddress.any(Family.IPV4));
    }

    /** Returns every container that exists or was seen. */
    List<FlowEnd> known() {
        return known;
    }

    List<ResolvedContainer> runningMembers(Workload workload) {
        return running.getOrDefault(workload, List.of());
    }

    Optional<Workload> of(ResolvedContainer container) {
        return of(endOf(container.docker()));
    }

    /** Returns nothing for a container that no rule could match again, because its name is unknown or was random. */
    Optional<Workload> of(FlowEnd end) {
        String name = end.name();
        String service = end.service();
        String project = end.project();
        if (!end.isContainer() || name == null) {
            return Optional.empty();
        }
        // A match without a project would also select the services of that name in every project.
        if (service != null
                && Names.isName(service)
                && (project == null ? !servicesOfProjects.contains(service) : Names.isName(project))) {
            return Optional.of(Workload.service(service, project));
        }
        boolean recurs = !DockerRandomNames.has(name) || topology.named(name).isPresent();
        return recurs && Names.isName(name) ? Optional.of(Workload.named(name)) : Optional.empty();
    }

    /** Returns the shortest peers that stand for exactly this workload in the other's settings, if there are any. */
    List<Peer> peersFor(Workload peer, Workload user) {
        List<ResolvedContainer> members = runningMembers(peer);
        boolean sameProject =
                peer.isService() && peer.project() != null && Objects.equals(peer.project(), user.project());
        Optional<Peer> whole = Stream.of(sameProject ? peer.name() : peer.toString(), peer.toString())
                .flatMap(text -> named(text).stream())
                .filter(candidate -> resolvesTo(candidate, members, user))
                .findFirst();
        if (whole.isPresent()) {
            return List.of(whole.get());
        }
        return members.stream()
                .flatMap(
                        member -> named(member.name()).filter(name -> resolvesTo(name, List.of(member), user)).stream())
                .toList();
    }

    /** A name such as "host" or "10.1" would be read as another kind of peer. */
    private static Optional<Peer> named(String text) {
        try {
            return Optional.of(PeerGrammar.parse(text)).filter(Peer.Named.class::isInstance);
        } catch (BadInputException notAName) {
            return Optional.empty();
        }
    }

    private boolean resolvesTo(Peer peer, List<ResolvedContainer> members, Workload user) {
        Set<String> expected = namesOf(members);
        return runningMembers(user).stream()
                .limit(1)
                .allMatch(client ->
                        namesOf(topology.peers().findWithOneOffs(peer, client)).equals(expected));
    }

    private static Set<String> namesOf(List<ResolvedContainer> containers) {
        return containers.stream().map(ResolvedContainer::name).collect(Collectors.toSet());
    }
}
