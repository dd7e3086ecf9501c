package dev.netmoor.policies.firewall;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Keeps docker-proxy from hiding clients from the firewall: all that it relays seems to come from the host. */
public record DockerProxyRules(Topology topology, PolicyOutput output) {
    /** Returns the filter with whatever the proxy itself must be allowed. */
    public FirewallRules cover(FirewallRules filter) {
        if (filter.direction() == Direction.OUTBOUND) {
            return filter;
        }
        bypass(filter.member(), true, filter.cause());
        List<FirewallRules.Rule> rules = new ArrayList<>(filter.rules());
        if (topology.dnatTarget(filter.member(), Family.IPV6).isEmpty()) {
            filter.member().container().dockerPorts().stream()
                    .filter(port -> port.binding().address().family() == Family.IPV6
                            && !port.binding().address().isLoopback())
                    .forEach(port -> guardDoor(filter, port).ifPresent(rules::add));
        }
        return new FirewallRules(filter.member(), filter.direction(), filter.cause(), rules);
    }

    /** Otherwise {@code egress} would judge a connection to another container as one to the host. */
    void bypassForGuardedClients(FirewallRules outbound) {
        topology.localContainers().stream()
                .filter(member -> member.settings().originOf(Key.ALLOW).isEmpty())
                .forEach(member -> bypass(member, false, outbound.cause()));
    }

    private void bypass(ResolvedContainer member, boolean forEveryone, Provenance cause) {
        for (PortForward forward : topology.inventory().docker().dockerForwards(member.container())) {
            if (!forward.from().address().isLoopback()) {
                output.add(
                        Scope.HOST,
                        new DockerProxyBypass(
                                forward.from(),
                                forward.target(),
                                forward.targetPorts().first(),
                                forEveryone),
                        cause);
                topology.dnatTarget(member, forward.target().family())
                        .ifPresent(seat -> new DnatSupport(topology, output).wantWayBack(member, seat, cause));
            }
        }
    }

    /** The rules that let IPv6 clients through the proxy to a container that has only IPv4. */
    public static List<FirewallRules.Rule> guestsOf(FirewallRules filter, Traffic traffic) {
        return filter.rules().stream()
                .filter(rule ->
                        rule.containers().isEmpty() && rule.traffic(Family.IPV4).contains(traffic))
                .filter(rule -> rule.blocks().stream().anyMatch(block -> block.family() == Family.IPV6))
                .toList();
    }

    private Optional<FirewallRules.Rule> guardDoor(FirewallRules filter, Container.DockerPort port) {
        Traffic traffic = Traffic.of(new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())));
        List<FirewallRules.Rule> guests = guestsOf(filter, traffic);
        List<Cidr> blocks = guests.stream()
                .flatMap(rule -> rule.blocks().stream())
                .filter(block -> block.family() == Family.IPV6)
                .toList();
        output.add(Scope.HOST, new DockerProxyFilter(port.binding(), null), filter.cause());
        Cidr.outermost(blocks)
                .forEach(block -> output.add(Scope.HOST, new DockerProxyFilter(port.binding(), block), filter.cause()));

        boolean hostIsAllowed =
                filter.rules().stream().anyMatch(rule -> rule.covers(IpAddress.any(Family.IPV4), true, traffic));
        if (guests.isEmpty() || hostIsAllowed) {
            return Optional.empty();
        }
        SourcedSetting<Setting.Allow> reason = guests.get(0).stated();
        output.report(filter.member()
                .cause(reason)
                .notice(
                        ProblemCode.PROXY_OPENS_HOST,
                        "docker-proxy relays IPv6 clients to its port " + traffic
                                + ", so the host is allowed there too",
                        "give it an IPv6 address"));
        Setting.Allow forProxy = new Setting.Allow(Direction.INBOUND, traffic, Peer.Keyword.HOST);
        return Optional.of(
                new FirewallRules.Rule(new SourcedSetting<>(forProxy, reason.origin()), List.of(), List.of(), true));
    }
}
