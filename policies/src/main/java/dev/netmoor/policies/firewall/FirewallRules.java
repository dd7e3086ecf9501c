package dev.netmoor.policies.firewall;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One container's {@code allow} or {@code egress}, with the addresses of the peers that run now.
 *
 * @param provenance where the key was stated first
 */
record FirewallRules(ResolvedContainer container, Direction direction, Provenance provenance, List<Rule> rules) {

    /**
     * One item of the setting.
     *
     * @param containers the containers that its peer names; empty for an address or a keyword
     * @param blocks the addresses that its peer stands for
     * @param host whether its peer includes the host, as a container on the host's network does
     * @param list the list that its peer names, whose blocks are not among {@code blocks}
     */
    record Rule(
            SourcedSetting<Setting.Allow> item,
            List<ResolvedContainer> containers,
            List<Cidr> blocks,
            boolean host,
            @Nullable AddressList list) {
        static Rule of(SourcedSetting<Setting.Allow> item, ResolvedPeer resolved) {
            Peer peer = item.setting().peer();
            if (peer instanceof Peer.Addresses addresses) {
                return new Rule(item, List.of(), List.of(addresses.block()), false, null);
            }
            if (peer == Peer.Keyword.ANY) {
                return new Rule(
                        item,
                        List.of(),
                        Stream.of(Family.values()).map(Cidr::everything).toList(),
                        false,
                        null);
            }
            if (peer.equals(Peer.AddressList.PRIVATE)) {
                return new Rule(item, List.of(), AddressClasses.PRIVATE, true, null);
            }
            List<ResolvedContainer> containers = resolved.containers();
            List<Cidr> blocks = containers.stream()
                    .flatMap(container -> container.addresses().stream())
                    .map(address -> Cidr.of(address.ip()))
                    .toList();
            return new Rule(
                    item,
                    containers,
                    blocks,
                    peer == Peer.Keyword.HOST || containers.stream().anyMatch(ResolvedContainer::usesHostNetwork),
                    resolved.list());
        }

        /** Returns a rule that netmoor needs on behalf of the setting that has this origin. */
        static Rule implied(Direction direction, Traffic traffic, Peer.Keyword peer, Origin origin) {
            return of(
                    new SourcedSetting<>(new Setting.Allow(direction, traffic, peer), origin),
                    ResolvedPeer.of(List.of()));
        }

        Traffic traffic(Family family) {
            return item.setting().traffic().in(family);
        }
    }

    FirewallRules with(List<Rule> others) {
        return new FirewallRules(container, direction, provenance, others);
    }

    /** Adds the rules of one of its addresses for every kind of peer. */
    void addFor(IpAddress address, PolicyOutput output) {
        allowRulesFor(address).forEach(rule -> output.add(Scope.HOST, rule));
        ListRules lists = new ListRules(ListRule.Check.of(direction), address, output);
        ListMultimap<Peer, Traffic> coveredByName = ArrayListMultimap.create();
        for (Rule rule : rules) {
            Traffic traffic = rule.traffic(address.family());
            if (rule.list() != null) {
                lists.add(rule.list(), traffic, rule.item(), container.provenance(rule.item()));
            } else if (rule.item().setting().peer() instanceof Peer.DnsName name) {
                for (Traffic part : Traffic.difference(List.of(traffic), coveredByName.get(name))) {
                    output.add(
                            Scope.HOST,
                            new DesiredResource(
                                    new NameRule(address, name.pattern(), part),
                                    container.provenance(rule.item()),
                                    DesiredResource.Mode.ENSURE,
                                    rule.item()));
                }
                coveredByName.put(name, traffic);
            }
        }
    }

    /** Returns the rules for one of its addresses. They are cut so that none overlaps another, as nftables sets require. */
    List<DesiredResource> allowRulesFor(IpAddress address) {
        Family family = address.family();
        Map<Cidr, List<Rule>> byBlock = new TreeMap<>();
        for (Rule rule : rules) {
            rule.blocks().stream()
                    .filter(block -> block.family() == family)
                    .forEach(block -> byBlock.computeIfAbsent(block, first -> new ArrayList<>())
                            .add(rule));
        }
        // The blocks are sorted, so those that contain one are the latest that have not ended before it.
        Deque<Cidr> enclosing = new ArrayDeque<>();
        List<DesiredResource> allowRules = new ArrayList<>();
        byBlock.forEach((block, own) -> {
            enclosing.removeIf(wider -> !wider.contains(block));
            List<Traffic> covered = enclosing.stream()
                    .flatMap(wider -> requireNonNull(byBlock.get(wider)).stream())
                    .map(rule -> rule.traffic(family))
                    .toList();
            allowRules.addAll(uncovered(address, block, own, covered));
            enclosing.push(block);
        });
        allowRules.addAll(
                uncovered(address, null, rules.stream().filter(Rule::host).toList(), List.of()));
        return allowRules;
    }

    private List<DesiredResource> uncovered(
            IpAddress address, @Nullable Cidr peer, List<Rule> own, List<Traffic> coveredByOthers) {
        Family family = address.family();
        List<Traffic> covered = new ArrayList<>(coveredByOthers);
        List<DesiredResource> allowRules = new ArrayList<>();
        // The widest rule goes first, so that it stays in one piece.
        Comparator<Rule> widestFirst = Comparator.comparingInt(
                rule -> rule.traffic(family).first() - rule.traffic(family).last());
        for (Rule rule : own.stream().sorted(widestFirst).toList()) {
            for (Traffic traffic : Traffic.difference(List.of(rule.traffic(family)), covered)) {
                allowRules.add(new DesiredResource(
                        new AllowRule(direction, address, peer, traffic),
                        container.provenance(rule.item()),
                        DesiredResource.Mode.ENSURE,
                        rule.item()));
            }
            covered.add(rule.traffic(family));
        }
        return allowRules;
    }
}
