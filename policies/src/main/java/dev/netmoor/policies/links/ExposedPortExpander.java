package dev.netmoor.policies.links;

import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Turns one container's {@code localhost} items without a port into an item for each port that their peers expose. */
final class ExposedPortExpander {
    /** Each port takes an element of an nftables map, and a row in {@code status}. */
    private static final int MOST_PORTS = 1000;

    private static final int MOST_RANGES_NAMED = 10;

    private final ResolvedContainer client;
    private final Set<Ports> stated;
    private final Consumer<Problem> problems;
    private final Map<Ports, SourcedSetting<Setting.LocalhostAll>> owners = new HashMap<>();

    /** The local ports in {@code stated} have items of their own, which is how a user overrides one exposed port. */
    ExposedPortExpander(ResolvedContainer client, Set<Ports> stated, Consumer<Problem> problems) {
        this.client = client;
        this.stated = stated;
        this.problems = problems;
    }

    /** A port that several peers expose goes to the item that is expanded first. */
    List<SourcedSetting<Setting.Localhost>> expand(
            SourcedSetting<Setting.LocalhostAll> item, ResolvedContainer server) {
        Peer peer = item.setting().peer();
        Provenance provenance = client.provenance(item);
        List<Ports> granted = new ArrayList<>();
        Map<SourcedSetting<Setting.LocalhostAll>, List<Ports>> lost = new LinkedHashMap<>();
        rangesWithinLimit(peer, server, provenance).stream()
                .flatMap(ports ->
                        ports.range().stream().mapToObj(port -> new Ports(ports.protocol(), PortRange.of(port))))
                .filter(port -> !stated.contains(port))
                .forEachOrdered(port -> {
                    SourcedSetting<Setting.LocalhostAll> winner = owners.putIfAbsent(port, item);
                    (winner == null ? granted : lost.computeIfAbsent(winner, first -> new ArrayList<>())).add(port);
                });
        lost.forEach((winner, ports) -> problems.accept(provenance.error(
                ProblemCode.SETTING_CONFLICT,
                peer + " loses " + named(ports) + " to " + winner.setting() + " ("
                        + winner.origin().place() + ")",
                "add an item for the peer that should have the port, like " + peer + ":" + ports.get(0))));
        reportShadowedPorts(granted, server, provenance);
        return granted.stream()
                .map(port ->
                        new SourcedSetting<>(new Setting.Localhost(port.range().first(), peer, port), item.origin()))
                .toList();
    }

    /** Small ranges go first, so that a media server's large range does not cost it its control port. */
    private List<Ports> rangesWithinLimit(Peer peer, ResolvedContainer server, Provenance provenance) {
        List<Ports> exposed = server.docker().exposed();
        if (exposed.isEmpty()) {
            problems.accept(provenance.error(
                    ProblemCode.PEER_UNREACHABLE,
                    server.name() + " exposes no port",
                    "name the port, like " + peer + ":5432, or run " + server.name() + " with --expose PORT"));
        }
        List<Ports> kept = new ArrayList<>();
        List<Ports> excess = new ArrayList<>();
        int count = 0;
        for (Ports ports : exposed.stream()
                .sorted(Comparator.comparingInt(each -> each.range().size()))
                .toList()) {
            count += ports.range().size();
            (count <= MOST_PORTS ? kept : excess).add(ports);
        }
        if (!excess.isEmpty()) {
            problems.accept(provenance.error(
                    ProblemCode.TOO_MANY_PORTS,
                    server.name() + " exposes more than " + MOST_PORTS + " ports, so this item leaves out "
                            + named(excess),
                    "replace it with an item for each port that is needed, or use links"));
        }
        return kept;
    }

    /** This is only a notice, because a client often runs from its server's image, and then listens on nothing. */
    private void reportShadowedPorts(List<Ports> granted, ResolvedContainer server, Provenance provenance) {
        List<Ports> shadowed = granted.stream()
                .filter(port -> client.docker().exposed().stream().anyMatch(port::overlaps))
                .toList();
        if (!shadowed.isEmpty() && !server.name().equals(client.name())) {
            problems.accept(provenance.notice(
                    ProblemCode.SETTING_CONFLICT,
                    "it exposes " + named(shadowed) + " itself, but on its 127.0.0.1 " + server.name()
                            + " answers there",
                    "if it needs its own server on 127.0.0.1, write an item for each port of the peer that it uses"));
        }
    }

    private static String named(List<Ports> ports) {
        List<Ports> ranges = Ports.merged(ports);
        return ranges.stream().limit(MOST_RANGES_NAMED).map(Ports::toString).collect(Collectors.joining(", "))
                + (ranges.size() > MOST_RANGES_NAMED ? " and more" : "");
    }
}
