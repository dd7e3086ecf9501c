package dev.netmoor.policies.links;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.topology.PeerMatch;
import dev.netmoor.policies.topology.Peers;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Decides where one container's {@code links} and {@code docker-links} lead. An absent peer is pending, not an error.
 *
 * @param dockerLinkTargets the running containers that its {@code --link} options name, by name
 * @param partners for each service that it has a paired link to, the number of the member that the link leads to
 */
public record LinkResolver(
        ResolvedContainer client,
        Map<Peer, PeerMatch> peers,
        Map<String, ResolvedContainer> dockerLinkTargets,
        Map<Peer, Integer> partners)
        implements Computation<LinkResolver.Result> {

    /** The summaries are the same links, as {@code status} shows them. */
    public record Result(List<Link> links, List<ResolvedLink> summaries, List<Problem> problems) {}

    public static LinkResolver of(ResolvedContainer client, Topology topology) {
        return of(client, topology, new Pairing(topology));
    }

    /** Many clients can share one pairing, which then searches the stopped containers only once. */
    static LinkResolver of(ResolvedContainer client, Topology topology, Pairing pairing) {
        Map<Peer, Integer> partners = new HashMap<>();
        Map<Peer, PeerMatch> peers = new HashMap<>();
        for (SourcedSetting<Setting.Link> item : client.settings().all(Setting.Link.class)) {
            Peer peer = item.setting().peer();
            PeerMatch match = topology.peers().match(peer, client);
            peers.put(peer, match);
            if (item.setting().paired() && match.service() != null) {
                partners.put(peer, pairing.partnerOf(client, match.service()));
            }
        }
        Map<String, ResolvedContainer> targets = new HashMap<>();
        for (String name : client.docker().dockerLinks().values()) {
            topology.named(name).ifPresent(target -> targets.put(name, target));
        }
        return new LinkResolver(client, peers, targets, partners);
    }

    @Override
    public Result compute() {
        List<Problem> problems = new ArrayList<>();
        // Aliases that differ only in case or punctuation would write the same variables.
        Map<String, Link> byPrefix = new LinkedHashMap<>();
        for (SourcedSetting<Setting.Link> item : client.settings().all(Setting.Link.class)) {
            Provenance provenance = client.provenance(item);
            String prefix = LinkVariables.prefixOf(item.setting().alias());
            Link winner = byPrefix.get(prefix);
            if (client.docker().networkMode() == Container.NetworkMode.SHARED) {
                client.problemIfNamespaceNotOwn(provenance).ifPresent(problems::add);
            } else if (winner != null) {
                problems.add(provenance.error(
                        ProblemCode.SETTING_CONFLICT,
                        "the link " + item.setting() + " loses its alias to "
                                + winner.item().setting() + " ("
                                + winner.provenance().place() + ")",
                        "give each link an alias of its own"));
            } else {
                byPrefix.put(prefix, new Link(client, item, item.setting().alias(), targetsOf(item, problems), false));
            }
        }
        List.copyOf(byPrefix.values()).stream()
                .filter(link -> !link.item().setting().paired())
                .flatMap(this::linksToEachMember)
                .forEach(link -> byPrefix.putIfAbsent(LinkVariables.prefixOf(link.alias()), link));
        client.settings()
                .first(Setting.DockerLinks.class)
                .filter(item -> item.setting().on())
                .ifPresent(item -> client.docker()
                        .dockerLinks()
                        .forEach((alias, name) -> byPrefix.computeIfAbsent(
                                LinkVariables.prefixOf(alias),
                                free -> dockerLink(alias, name, item.origin(), problems))));
        List<Link> links = List.copyOf(byPrefix.values());
        return new Result(links, links.stream().map(Link::summary).toList(), problems);
    }

    private Link dockerLink(String alias, String name, Origin origin, List<Problem> problems) {
        SourcedSetting<Setting.Link> item = new SourcedSetting<>(new Setting.Link(new Peer.Named(name), alias), origin);
        return new Link(
                client,
                item,
                alias,
                reachable(Stream.ofNullable(dockerLinkTargets.get(name)).toList(), item, problems),
                true);
    }

    private List<Link.Target> targetsOf(SourcedSetting<Setting.Link> item, List<Problem> problems) {
        PeerMatch match = matchOf(item);
        Service service = match.service();
        if (service == null) {
            return reachable(match.containers(), item, problems).stream()
                    .limit(1)
                    .toList();
        }
        if (item.setting().paired()) {
            return partnerIn(service, item, problems);
        }
        if (service.healthy().isEmpty()) {
            // A member that waited for its own service to be healthy would never start.
            problems.add(client.provenance(item)
                    .problem(
                            service.members().contains(client) ? Problem.Severity.NOTICE : Problem.Severity.PENDING,
                            ProblemCode.PEER_UNHEALTHY,
                            "no member of " + Text.printable(service.name()) + " is healthy",
                            "wait for its health check, or see why that fails"));
            return List.of();
        }
        return reachable(service.healthy(), item, problems);
    }

    private List<Link.Target> partnerIn(Service service, SourcedSetting<Setting.Link> item, List<Problem> problems) {
        int number = requireNonNull(partners.get(item.setting().peer()));
        ResolvedContainer partner = service.byNumber().get(number);
        String described = "its partner, member " + number + " of " + Text.printable(service.name()) + ", ";
        if (partner == null) {
            problems.add(client.provenance(item)
                    .pending(
                            ProblemCode.PEER_ABSENT,
                            described + "is not running",
                            "start it, or remove it to pair with another member"));
            return List.of();
        }
        if (!partner.isHealthy()) {
            problems.add(client.provenance(item)
                    .problem(
                            partner.equals(client) ? Problem.Severity.NOTICE : Problem.Severity.PENDING,
                            ProblemCode.PEER_UNHEALTHY,
                            described + "is not healthy",
                            "wait for its health check, or see why that fails"));
            return List.of();
        }
        return reachable(List.of(partner), item, problems);
    }

    private Stream<Link> linksToEachMember(Link link) {
        return Stream.ofNullable(matchOf(link.item()).service())
                .flatMap(service -> service.byNumber().entrySet().stream())
                .flatMap(member -> Link.Target.between(client, member.getValue()).stream()
                        .map(target -> new Link(
                                client, link.item(), link.alias() + "-" + member.getKey(), List.of(target), false)));
    }

    private PeerMatch matchOf(SourcedSetting<Setting.Link> item) {
        return requireNonNull(peers.get(item.setting().peer()));
    }

    private List<Link.Target> reachable(
            List<ResolvedContainer> candidates, SourcedSetting<Setting.Link> item, List<Problem> problems) {
        List<Link.Target> targets = candidates.stream()
                .flatMap(candidate -> Link.Target.between(client, candidate).stream())
                .toList();
        if (targets.isEmpty()) {
            String peer = item.setting().peer().toString();
            Provenance provenance = client.provenance(item).withPeer(peer);
            problems.add(
                    candidates.isEmpty()
                            ? provenance.pending(
                                    ProblemCode.PEER_ABSENT, Peers.absent(peer), "start it, or correct the name")
                            : provenance.pending(
                                    ProblemCode.PEER_UNREACHABLE,
                                    "no network leads to " + Text.printable(peer),
                                    "connect both to one network, or each to a bridge network"));
        }
        return targets;
    }
}
