package dev.netmoor.policies.firewall;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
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
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.Peers;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * {@code allow} and {@code egress} of one container. The rules are on the host, where the container cannot change them.
 *
 * @param peers the containers whose addresses each peer relies on
 */
public record FirewallPolicy(ResolvedContainer container, Map<Peer, List<ResolvedContainer>> peers) implements Policy {

    public static void select(Topology topology, Selection selection) {
        Map<Cidr, List<ResolvedContainer>> byBlock = new HashMap<>();
        selection.addForEach(topology.withSetting(Key.ALLOW, Key.EGRESS), container -> {
            Map<Peer, List<ResolvedContainer>> peers = new HashMap<>();
            for (SourcedSetting<Setting.Allow> item : container.settings().all(Setting.Allow.class)) {
                peers.computeIfAbsent(
                        item.setting().peer(),
                        peer -> peer instanceof Peer.Addresses addresses
                                ? byBlock.computeIfAbsent(addresses.block(), block -> singledOutBy(block, topology))
                                : topology.peers().findWithOneOffs(peer, container));
            }
            return new FirewallPolicy(container, peers);
        });
    }

    /** Returns the containers in a block that covers only a part of their network. */
    private static List<ResolvedContainer> singledOutBy(Cidr block, Topology topology) {
        boolean isPartOfNetwork = topology.inventory().docker().bridgedSubnets().stream()
                .anyMatch(subnet -> subnet.contains(block) && !subnet.equals(block));
        return isPartOfNetwork
                ? topology.localContainers(
                        other -> other.routableAddresses().stream().anyMatch(address -> block.contains(address.ip())))
                : List.of();
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (Direction direction : Direction.values()) {
            container
                    .provenance(Key.firewallFor(direction))
                    .ifPresent(provenance -> container
                            .problemIfNamespaceNotOwn(provenance)
                            .ifPresentOrElse(output::report, () -> enforce(rulesOf(direction, provenance), output)));
        }
    }

    private FirewallRules rulesOf(Direction direction, Provenance provenance) {
        return new FirewallRules(
                container,
                direction,
                provenance,
                container.settings().all(Setting.Allow.class).stream()
                        .filter(item -> item.setting().direction() == direction)
                        .map(item -> FirewallRules.Rule.of(item, peersOf(item)))
                        .toList());
    }

    private List<ResolvedContainer> peersOf(SourcedSetting<Setting.Allow> item) {
        return requireNonNull(peers.get(item.setting().peer()));
    }

    private void enforce(FirewallRules firewall, PolicyOutput output) {
        reportUnfilteredNetworks(firewall, output);
        AntiSpoofing.securePorts(container, firewall.direction(), firewall.provenance(), output);
        Set<String> bound = new HashSet<>();
        for (FirewallRules.Rule rule : firewall.rules()) {
            reportIfPeerIsAbsent(rule, output);
            for (ResolvedContainer peer : peersOf(rule.item())) {
                if (bound.add(peer.name())) {
                    AntiSpoofing.bindAddresses(peer, container.provenance(rule.item()), output);
                }
            }
        }
        addFilter(
                firewall.direction() == Direction.INBOUND ? DockerProxyRules.add(firewall, output) : firewall, output);
        MulticastRules.add(firewall, output);
    }

    private void reportUnfilteredNetworks(FirewallRules firewall, PolicyOutput output) {
        container.addresses().stream()
                .map(EndpointAddress::network)
                .filter(network -> !network.isRoutedByHost())
                .forEach(network -> output.report(firewall.provenance()
                        .error(
                                ProblemCode.TRAFFIC_UNFILTERED,
                                "its traffic on the "
                                        + (network.driverConfig() == null
                                                ? network.driver()
                                                : network.driverConfig().type())
                                        + " network " + network.name() + " does not pass the host, and is not filtered",
                                "use a bridge network")));
    }

    /** An absent peer is only a notice, because a server must not wait for its clients. */
    private void reportIfPeerIsAbsent(FirewallRules.Rule rule, PolicyOutput output) {
        Setting.Allow setting = rule.item().setting();
        if (rule.containers().isEmpty() && rule.blocks().isEmpty() && !rule.host()) {
            output.report(container
                    .provenance(rule.item())
                    .notice(
                            ProblemCode.PEER_ABSENT,
                            Peers.absent(setting.peer()) + ", so " + Text.quoted(setting.toString())
                                    + " allows nothing",
                            "start it, or correct the name"));
        }
    }

    private void addFilter(FirewallRules firewall, PolicyOutput output) {
        Optional<SourcedSetting<Setting.RouteVia>> viaGateway =
                container.settings().all(Setting.RouteVia.class).stream()
                        .filter(route -> route.setting().gateway() != Peer.Keyword.HOST)
                        .findFirst();
        for (EndpointAddress address : container.routableAddresses()) {
            output.addOnHost(new DefaultDeny(firewall.direction(), address.ip()), firewall.provenance());
            firewall.allowRulesFor(address.ip()).forEach(rule -> output.add(Scope.HOST, rule));
            viaGateway.ifPresent(
                    route -> output.addOnHost(new GatewayExemption(address.ip()), container.provenance(route)));
            DeviceOption.Option filtering = address.family() == Family.IPV4
                    ? DeviceOption.Option.NF_CALL_IPTABLES
                    : DeviceOption.Option.NF_CALL_IP6TABLES;
            String bridge = address.network().bridge();
            output.addOnHost(
                    bridge != null
                            ? new DeviceOption(bridge, filtering, true)
                            : new DeviceSecurity(
                                    firewall.direction(),
                                    address.endpoint().vethId().hostEnd()),
                    firewall.provenance());
        }
    }
}
