package dev.netmoor.policies.firewall;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.cluster.DirectAddress;
import dev.netmoor.model.resource.firewall.AuditedAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.GatewayExemption;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * {@code allow}, {@code egress}, {@code deny} and {@code firewall} of one container. The rules are on the host, where the
 * container cannot change them.
 */
public record FirewallPolicy(ResolvedContainer container, Map<Peer, ResolvedPeer> peers) implements Policy {
    public static void select(Topology topology, Selection selection) {
        ResolvedPeer.Resolver resolver = new ResolvedPeer.Resolver(topology);
        selection.addForEach(FirewallSettings.containersIn(topology), container -> {
            Map<Peer, ResolvedPeer> peers = new HashMap<>();
            for (SourcedSetting<Setting.FirewallItem> item :
                    container.settings().all(Setting.FirewallItem.class)) {
                peers.computeIfAbsent(item.setting().peer(), peer -> resolver.resolve(peer, container));
            }
            return new FirewallPolicy(container, peers);
        });
    }

    @Override
    public void evaluate(PolicyOutput output) {
        FirewallSettings settings = new FirewallSettings(container);
        for (Direction direction : Direction.values()) {
            settings.firstSetting(direction)
                    .ifPresent(provenance -> container
                            .problemIfNamespaceNotOwn(provenance)
                            .ifPresentOrElse(
                                    output::report, () -> addDirection(settings, direction, provenance, output)));
        }
        settings.audit()
                .ifPresent(provenance -> container
                        .problemIfNamespaceNotOwn(provenance)
                        .ifPresentOrElse(output::report, () -> addAudit(provenance, output)));
        if (container.hasOwnNamespace()) {
            container.settings().all(Setting.FirewallItem.class).forEach(item -> addPeer(item, settings, output));
        }
    }

    private void addDirection(
            FirewallSettings settings, Direction direction, Provenance provenance, PolicyOutput output) {
        UnfilteredNetworks.report(container, provenance, output);
        DenyRules denies = DenyRules.of(container, direction, peers);
        FirewallRules stated = allowRules(direction, provenance, denies);
        boolean enforcesInbound =
                direction == Direction.INBOUND && settings.audit().isEmpty();
        FirewallRules allows = enforcesInbound ? DockerProxyRules.add(stated, denies, output) : stated;
        for (EndpointAddress address : container.routableAddresses()) {
            filterBridge(address, provenance, output);
            denies.addFor(address.ip(), output);
            settings.defaultDeny(direction).ifPresent(setting -> {
                output.addOnHost(new DefaultDeny(direction, address.ip()), setting);
                allows.addFor(address.ip(), output);
                exemptFromSourceCheck(address.ip(), output);
                if (enforcesInbound) {
                    openToVpc(address, output);
                }
            });
        }
        if (settings.limitsAddresses(direction)) {
            AntiSpoofing.securePorts(
                    container, direction, settings.defaultDeny(direction).orElseThrow(), output);
            MulticastRules.add(stated, denies, output);
        }
    }

    /** With {@code deny} alone, all that it does not name is allowed. */
    private FirewallRules allowRules(Direction direction, Provenance provenance, DenyRules denies) {
        List<FirewallRules.Rule> rules =
                container.provenance(Key.firewallFor(direction)).isEmpty()
                        ? List.of(FirewallRules.Rule.implied(
                                direction,
                                Traffic.ANY,
                                Peer.Keyword.ANY,
                                denies.rules().get(0).item().origin()))
                        : container.settings().all(Setting.Allow.class).stream()
                                .filter(item -> item.setting().direction() == direction)
                                .map(item -> FirewallRules.Rule.of(item, peerOf(item)))
                                .toList();
        return new FirewallRules(container, direction, provenance, rules);
    }

    /** The flow log must see the same addresses as an enforced firewall would, also within a bridge and past docker-proxy. */
    private void addAudit(Provenance provenance, PolicyOutput output) {
        for (EndpointAddress address : container.routableAddresses()) {
            output.addOnHost(new AuditedAddress(address.ip()), provenance);
            filterBridge(address, provenance, output);
        }
        DockerProxyRules.bypass(container, true, provenance, output);
        output.report(provenance.notice(
                ProblemCode.FIREWALL_AUDITED,
                "its firewall drops nothing, and only records what it would drop",
                "see netmoor flows and netmoor suggest, and then remove this setting"));
    }

    private void addPeer(SourcedSetting<Setting.FirewallItem> item, FirewallSettings settings, PolicyOutput output) {
        Provenance provenance = container.provenance(item);
        ResolvedPeer peer = peerOf(item);
        if (item.setting() instanceof Setting.Allow && settings.audit().isEmpty()) {
            peer.containers().forEach(named -> AntiSpoofing.bindAddresses(named, provenance, output));
        }
        if (peer.list() != null) {
            output.addOnHost(peer.list(), Objects.requireNonNullElse(peer.listProvenance(), provenance));
        }
        PeerProblems.of(item.setting(), peer, provenance).ifPresent(output::report);
    }

    private ResolvedPeer peerOf(SourcedSetting<? extends Setting.FirewallItem> item) {
        return requireNonNull(peers.get(item.setting().peer()));
    }

    private void openToVpc(EndpointAddress address, PolicyOutput output) {
        if (address.network().isInVpc() && !address.network().internal()) {
            container
                    .provenance(Key.firewallFor(Direction.INBOUND))
                    .ifPresent(allow -> output.addOnHost(new DirectAddress(address.ip()), allow));
        }
    }

    private void exemptFromSourceCheck(IpAddress address, PolicyOutput output) {
        container.settings().all(Setting.RouteVia.class).stream()
                .filter(route -> route.setting().gateway() != Peer.Keyword.HOST)
                .findFirst()
                .ifPresent(route -> output.addOnHost(new GatewayExemption(address), container.provenance(route)));
    }

    private static void filterBridge(EndpointAddress address, Provenance provenance, PolicyOutput output) {
        String bridge = address.network().bridge();
        if (bridge != null) {
            DeviceOption.Option filtering = address.family() == Family.IPV4
                    ? DeviceOption.Option.NF_CALL_IPTABLES
                    : DeviceOption.Option.NF_CALL_IP6TABLES;
            output.addOnHost(new DeviceOption(bridge, filtering, true), provenance);
        }
    }
}
