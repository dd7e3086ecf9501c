package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.DenyFilter;
import dev.netmoor.model.resource.firewall.DenyRule;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One container's {@code deny} items in one direction, with the addresses of the peers that run now. */
record DenyRules(ResolvedContainer container, Direction direction, List<Rule> rules) {
    /**
     * One item.
     *
     * @param ranges the addresses that its peer stands for, unless they are in a list
     * @param host whether its peer includes the host
     */
    record Rule(
            SourcedSetting<Setting.Deny> item,
            List<AddressRange> ranges,
            boolean host,
            @Nullable AddressList list) {
        Traffic traffic(Family family) {
            return item.setting().traffic().in(family);
        }

        Stream<TrafficArea> areas(Family family) {
            return ranges.stream()
                    .filter(range -> range.family() == family)
                    .map(range -> new TrafficArea(range, traffic(family)));
        }
    }

    static DenyRules of(ResolvedContainer container, Direction direction, Map<Peer, ResolvedPeer> peers) {
        return new DenyRules(
                container,
                direction,
                container.settings().denies(direction).stream()
                        .map(item -> ruleOf(
                                item, peers.getOrDefault(item.setting().peer(), ResolvedPeer.of(List.of())), container))
                        .toList());
    }

    private static Rule ruleOf(SourcedSetting<Setting.Deny> item, ResolvedPeer resolved, ResolvedContainer container) {
        Peer peer = item.setting().peer();
        if (peer.equals(Peer.AddressList.PRIVATE)) {
            List<AddressRange> spared = container.networks().stream()
                    .flatMap(network -> network.reach().stream())
                    .map(AddressRange::of)
                    .toList();
            return new Rule(item, without(AddressClasses.PRIVATE, spared), true, null);
        }
        if (resolved.list() != null) {
            return new Rule(item, List.of(), false, resolved.list());
        }
        // A list that does not exist may have been meant to hold any address.
        FirewallRules.Rule stated = FirewallRules.Rule.of(
                new SourcedSetting<>(
                        new Setting.Allow(
                                item.setting().direction(),
                                item.setting().traffic(),
                                peer instanceof Peer.AddressList ? Peer.Keyword.ANY : peer),
                        item.origin()),
                resolved);
        return new Rule(
                item,
                Stream.concat(
                                Stream.ofNullable(resolved.network())
                                        .flatMap(network -> containerRanges(network).stream()),
                                stated.blocks().stream().map(AddressRange::of))
                        .toList(),
                stated.host(),
                null);
    }

    /** The network's subnets also cover a container from its first packet on. Its gateways are the host's. */
    private static List<AddressRange> containerRanges(Network network) {
        return without(
                network.reach(),
                network.subnets().stream()
                        .map(subnet -> AddressRange.of(Cidr.of(subnet.gatewayOrFirst())))
                        .toList());
    }

    private static List<AddressRange> without(List<Cidr> blocks, List<AddressRange> spared) {
        return blocks.stream()
                .flatMap(block -> AddressRange.of(block).minus(spared).stream())
                .toList();
    }

    List<TrafficArea> areas(Family family) {
        return rules.stream().flatMap(rule -> rule.areas(family)).toList();
    }

    /** Adds the rules for one of the container's addresses, cut so that none overlaps another. */
    void addFor(IpAddress address, PolicyOutput output) {
        Family family = address.family();
        List<TrafficArea> covered = new ArrayList<>();
        List<Traffic> coveredAtHost = new ArrayList<>();
        ListRules lists = new ListRules(ListRule.Check.of(direction), address, output);
        for (Rule rule : rules) {
            Provenance provenance = container.provenance(rule.item());
            Consumer<Resource> add = resource -> output.add(
                    Scope.HOST, new DesiredResource(resource, provenance, DesiredResource.Mode.ENSURE, rule.item()));
            output.addOnHost(new DenyFilter(direction, address), provenance);
            rule.areas(family).forEach(area -> {
                area.minus(covered)
                        .forEach(part -> add.accept(new DenyRule(direction, address, part.peers(), part.traffic())));
                covered.add(area);
            });
            if (rule.host()) {
                Traffic.difference(List.of(rule.traffic(family)), coveredAtHost)
                        .forEach(traffic -> add.accept(new DenyRule(direction, address, null, traffic)));
                coveredAtHost.add(rule.traffic(family));
            }
            if (rule.list() != null) {
                lists.add(rule.list(), rule.traffic(family), rule.item(), provenance);
            }
        }
    }
}
