package dev.netmoor.policies.links;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** {@code links} and {@code docker-links}: decides where each link leads. An absent peer is pending, not an error. */
public record LinkResolver(Topology topology, PolicyOutput output) {
    public List<Link> resolve() {
        return topology.withSetting(Key.LINKS, Key.DOCKER_LINKS).stream()
                .flatMap(member -> linksOf(member).stream())
                .toList();
    }

    public Collection<Link> linksOf(ResolvedContainer asker) {
        // Aliases that differ only in case or punctuation would write the same variables.
        Map<String, Link> byPrefix = new LinkedHashMap<>();
        for (SourcedSetting<Setting.Link> stated : asker.settings().all(Setting.Link.class)) {
            Provenance cause = asker.cause(stated);
            String prefix = LinkEnvPolicy.prefixOf(stated.setting().alias());
            Link winner = byPrefix.get(prefix);
            if (asker.container().networkMode() == Container.NetworkMode.SHARED) {
                asker.lacksOwnNetwork(cause).ifPresent(output::report);
            } else if (winner != null) {
                output.report(cause.error(
                        ProblemCode.SETTING_CONFLICT,
                        "the link " + stated.setting() + " loses its alias to "
                                + winner.stated().setting() + " ("
                                + winner.cause().place() + ")",
                        "give each link an alias of its own"));
            } else {
                byPrefix.put(prefix, follow(asker, stated));
            }
        }
        List.copyOf(byPrefix.values()).stream()
                .flatMap(this::toEachMember)
                .forEach(link -> byPrefix.putIfAbsent(LinkEnvPolicy.prefixOf(link.alias()), link));
        asker.settings()
                .first(Setting.DockerLinks.class)
                .filter(wanted -> wanted.setting().on())
                .ifPresent(wanted -> asker.container().dockerLinks().forEach((alias, name) -> {
                    var stated = new SourcedSetting<>(new Setting.Link(new Peer.Named(name), alias), wanted.origin());
                    byPrefix.computeIfAbsent(
                            LinkEnvPolicy.prefixOf(alias),
                            free -> new Link(
                                    asker,
                                    stated,
                                    alias,
                                    firstOf(topology.named(name).stream().toList(), asker, stated),
                                    true));
                }));
        return byPrefix.values();
    }

    private Link follow(ResolvedContainer asker, SourcedSetting<Setting.Link> stated) {
        Peer peer = stated.setting().peer();
        List<Link.Target> targets = topology.peers()
                .service(peer, asker)
                .map(service -> healthyOf(service, asker, stated))
                .orElseGet(() -> firstOf(topology.peers().find(peer, asker), asker, stated));
        return new Link(asker, stated, stated.setting().alias(), targets, false);
    }

    private Stream<Link> toEachMember(Link link) {
        return topology.peers().service(link.stated().setting().peer(), link.asker()).stream()
                .flatMap(service -> service.byNumber().entrySet().stream())
                .flatMap(member -> Link.Target.between(link.asker(), member.getValue(), topology).stream()
                        .map(target -> new Link(
                                link.asker(),
                                link.stated(),
                                link.alias() + "-" + member.getKey(),
                                List.of(target),
                                false)));
    }

    private List<Link.Target> healthyOf(Service service, ResolvedContainer asker, SourcedSetting<Setting.Link> stated) {
        if (service.healthy().isEmpty()) {
            Provenance cause = asker.cause(stated);
            String reason = "no member of " + Text.printable(service.name()) + " is healthy";
            String cure = "wait for its health check, or see why that fails";
            // A member that waited for its own service to be healthy would never start.
            output.report(
                    service.members().contains(asker)
                            ? cause.notice(ProblemCode.PEER_UNHEALTHY, reason, cure)
                            : cause.pending(ProblemCode.PEER_UNHEALTHY, reason, cure));
            return List.of();
        }
        return reachable(service.healthy(), asker, stated);
    }

    private List<Link.Target> firstOf(
            List<ResolvedContainer> candidates, ResolvedContainer asker, SourcedSetting<Setting.Link> stated) {
        return reachable(candidates, asker, stated).stream().limit(1).toList();
    }

    private List<Link.Target> reachable(
            List<ResolvedContainer> candidates, ResolvedContainer asker, SourcedSetting<Setting.Link> stated) {
        List<Link.Target> targets = candidates.stream()
                .flatMap(candidate -> Link.Target.between(asker, candidate, topology).stream())
                .toList();
        if (targets.isEmpty()) {
            Provenance cause =
                    asker.cause(stated).withPeer(stated.setting().peer().toString());
            String peer = Text.printable(stated.setting().peer().toString());
            output.report(
                    candidates.isEmpty()
                            ? cause.pending(
                                    ProblemCode.PEER_ABSENT,
                                    Policies.NO_SUCH_PEER + peer,
                                    "start it, or correct the name")
                            : cause.pending(
                                    ProblemCode.PEER_UNREACHABLE,
                                    "no network leads to " + peer,
                                    "connect both to one network, or each to a bridge network"));
        }
        return targets;
    }
}
