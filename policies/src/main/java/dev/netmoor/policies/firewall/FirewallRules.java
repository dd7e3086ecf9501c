package dev.netmoor.policies.firewall;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a container's {@code allow} or {@code egress} comes to, with the peers that run now.
 *
 * @param cause where the key was stated first
 */
public record FirewallRules(ResolvedContainer member, Direction direction, Provenance cause, List<Rule> rules) {
    /**
     * One item.
     *
     * @param blocks the addresses that its peer stands for
     * @param host whether its peer is the host, or a container on the host's network
     */
    public record Rule(
            SourcedSetting<Setting.Allow> stated, List<ResolvedContainer> containers, List<Cidr> blocks, boolean host) {
        Traffic traffic(Family family) {
            return stated.setting().traffic().in(family);
        }

        public boolean covers(IpAddress peer, boolean peerIsHost, Traffic traffic) {
            return traffic(peer.family()).contains(traffic)
                    && ((host && peerIsHost) || blocks.stream().anyMatch(block -> block.contains(peer)));
        }
    }

    /** Empty if the container leaves that direction open. */
    public static Optional<FirewallRules> of(ResolvedContainer member, Direction direction, Topology topology) {
        return member.cause(Key.guarding(direction))
                .map(cause -> new FirewallRules(
                        member,
                        direction,
                        cause,
                        member.settings().all(Setting.Allow.class).stream()
                                .filter(item -> item.setting().direction() == direction)
                                .map(item -> ruleOf(item, member, topology))
                                .toList()));
    }

    private static Rule ruleOf(SourcedSetting<Setting.Allow> item, ResolvedContainer asker, Topology topology) {
        Peer peer = item.setting().peer();
        if (peer instanceof Peer.Addresses addresses) {
            return new Rule(item, List.of(), List.of(addresses.block()), false);
        }
        if (peer == Peer.Keyword.ANY) {
            return new Rule(
                    item,
                    List.of(),
                    Stream.of(Family.values()).map(Cidr::everything).toList(),
                    false);
        }
        List<ResolvedContainer> containers = topology.peers().findWithOneOffs(peer, asker);
        List<Cidr> blocks = containers.stream()
                .flatMap(container ->
                        Stream.of(Family.values()).flatMap(family -> topology.addresses(container, family).stream()))
                .map(seat -> Cidr.of(seat.address()))
                .toList();
        boolean host = peer == Peer.Keyword.HOST
                || containers.stream()
                        .anyMatch(container -> container.container().networkMode() == Container.NetworkMode.HOST);
        return new Rule(item, containers, blocks, host);
    }

    /** The rules for one of its addresses, cut so that none overlaps another: the kernel's sets cannot hold that. */
    List<DesiredResource> allowancesFor(IpAddress address) {
        Family family = address.family();
        Map<Cidr, List<Rule>> byBlock = new TreeMap<>();
        rules.forEach(rule -> rule.blocks().stream()
                .filter(block -> block.family() == family)
                .forEach(block -> byBlock.computeIfAbsent(block, first -> new ArrayList<>())
                        .add(rule)));
        List<Cidr> wide =
                byBlock.keySet().stream().filter(block -> !block.isOneAddress()).toList();
        List<DesiredResource> allowances = new ArrayList<>();
        byBlock.forEach((block, own) -> {
            List<Traffic> covered = wide.stream()
                    .filter(wider -> wider.length() < block.length() && wider.contains(block))
                    .flatMap(wider -> requireNonNull(byBlock.get(wider)).stream())
                    .map(rule -> rule.traffic(family))
                    .toList();
            allowances.addAll(uncovered(address, block, own, covered));
        });
        allowances.addAll(
                uncovered(address, null, rules.stream().filter(Rule::host).toList(), List.of()));
        return allowances;
    }

    private List<DesiredResource> uncovered(
            IpAddress address, @Nullable Cidr peer, List<Rule> own, List<Traffic> byOthers) {
        Family family = address.family();
        List<Traffic> covered = new ArrayList<>(byOthers);
        List<DesiredResource> allowances = new ArrayList<>();
        // The widest first, so that it stays in one piece.
        Comparator<Rule> widestFirst = Comparator.comparingInt(
                rule -> rule.traffic(family).first() - rule.traffic(family).last());
        for (Rule rule : own.stream().sorted(widestFirst).toList()) {
            Traffic.difference(List.of(rule.traffic(family)), covered)
                    .forEach(traffic -> allowances.add(new DesiredResource(
                            new AllowRule(direction, address, peer, traffic), member.cause(rule.stated()))));
            covered.add(rule.traffic(family));
        }
        return allowances;
    }
}
