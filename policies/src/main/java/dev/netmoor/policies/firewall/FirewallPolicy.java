package dev.netmoor.policies.firewall;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DeviceSecurity;
import dev.netmoor.model.resource.firewall.GatewayExemption;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code allow} and {@code egress}. The rules are on the host, out of the container's reach. */
public record FirewallPolicy(Topology topology, PolicyOutput output) {
    public void wish() {
        List<FirewallRules> filters = topology.withSetting(Key.ALLOW, Key.EGRESS).stream()
                .flatMap(member -> Stream.of(Direction.values())
                        .flatMap(direction -> FirewallRules.of(member, direction, topology).stream()))
                .filter(this::canBeEnforced)
                .toList();
        DockerProxyRules proxies = new DockerProxyRules(topology, output);
        AntiSpoofPolicy pins = new AntiSpoofPolicy(topology, output);
        MulticastRules multicast = new MulticastRules(topology, output);
        for (FirewallRules filter : filters) {
            output.attempt(() -> List.of(filter.cause()), () -> {
                reportAbsentPeers(filter);
                pins.wish(filter);
                guard(proxies.cover(filter));
                multicast.wish(filter);
                return filter;
            });
        }
        pins.wishShared();
        filters.stream()
                .filter(filter -> filter.direction() == Direction.OUTBOUND)
                .findFirst()
                .ifPresent(proxies::bypassForGuardedClients);
    }

    private boolean canBeEnforced(FirewallRules filter) {
        ResolvedContainer member = filter.member();
        Optional<Problem> problem = member.lacksOwnNetwork(filter.cause());
        problem.ifPresent(output::report);
        if (problem.isEmpty()) {
            Stream.of(Family.values())
                    .flatMap(family -> topology.addresses(member, family).stream())
                    .map(Topology.EndpointAddress::network)
                    .filter(network -> !network.isRoutedByHost())
                    .forEach(network -> output.report(filter.cause()
                            .error(
                                    ProblemCode.TRAFFIC_UNFILTERED,
                                    "its traffic on the "
                                            + (network.driverConfig() == null
                                                    ? network.driver()
                                                    : network.driverConfig().type())
                                            + " network " + network.name()
                                            + " does not pass the host, and is not filtered",
                                    "use a bridge network")));
        }
        return problem.isEmpty();
    }

    /** Only a notice: a server must not wait for its clients. */
    private void reportAbsentPeers(FirewallRules filter) {
        for (FirewallRules.Rule rule : filter.rules()) {
            Setting.Allow item = rule.stated().setting();
            if (rule.containers().isEmpty() && rule.blocks().isEmpty() && !rule.host()) {
                output.report(filter.member()
                        .cause(rule.stated())
                        .notice(
                                ProblemCode.PEER_ABSENT,
                                Policies.NO_SUCH_PEER
                                        + Text.printable(item.peer().toString()) + ", so "
                                        + Text.quoted(item.toString()) + " allows nothing",
                                "start it, or correct the name"));
            }
        }
    }

    private void guard(FirewallRules filter) {
        ResolvedContainer member = filter.member();
        Optional<SourcedSetting<Setting.RouteVia>> throughNeighbor =
                member.settings().all(Setting.RouteVia.class).stream()
                        .filter(route -> route.setting().gateway() != Peer.Keyword.HOST)
                        .findFirst();
        for (Topology.EndpointAddress seat : topology.routableAddresses(member)) {
            output.add(Scope.HOST, new DefaultDeny(filter.direction(), seat.address()), filter.cause());
            filter.allowancesFor(seat.address())
                    .forEach(wanted -> output.add(Scope.HOST, wanted.resource(), wanted.provenance()));
            throughNeighbor.ifPresent(
                    route -> output.add(Scope.HOST, new GatewayExemption(seat.address()), member.cause(route)));
            DeviceOption.Option filtering = seat.address().family() == Family.IPV4
                    ? DeviceOption.Option.NF_CALL_IPTABLES
                    : DeviceOption.Option.NF_CALL_IP6TABLES;
            String bridge = seat.network().bridge();
            output.add(
                    Scope.HOST,
                    bridge != null
                            ? new DeviceOption(bridge, filtering, true)
                            : new DeviceSecurity(
                                    filter.direction(), seat.endpoint().vethId().hostEnd()),
                    filter.cause());
        }
    }
}
