package dev.netmoor.actuators.iptables;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.nftables.ForeignTable;
import dev.netmoor.actuators.nftables.NftablesReader;
import dev.netmoor.actuators.nftables.Rule;
import dev.netmoor.actuators.nftables.TableName;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The rules in force in the tables of Docker's nftables back end. The existence of a table proves little, because after
 * a flush Docker rewrites only the chains that a new container or network changes.
 */
public record DockerTables(List<DockerRule> rules, List<DockerBridge> bridges) {
    private static final String BRIDGE_MAP = "filter-forward-in-jumps";
    private static final String BRIDGE_CHAIN = "filter-forward-in__";
    private static final String DIRECT_ACCESS = "DROP DIRECT ACCESS";
    private static final int LOOKUP_SET = 1;
    private static final int CMP_DATA = 3;
    private static final int DATA_VALUE = 1;

    public static TableName tableOf(Family family) {
        return new TableName(family == Family.IPV4 ? "ip" : "ip6", "docker-bridges");
    }

    /** Reads the tables. The host's addresses are needed to map a rule about a container's address to its bridge. */
    public static DockerTables read(NftablesReader reader, List<Address> addresses) {
        List<DockerTables> found = Stream.of(Family.values())
                .flatMap(family ->
                        ForeignTable.read(reader, tableOf(family), table -> of(table, family, addresses)).stream())
                .toList();
        return new DockerTables(
                found.stream().flatMap(each -> each.rules.stream()).toList(),
                found.stream().flatMap(each -> each.bridges.stream()).toList());
    }

    private static DockerTables of(ForeignTable table, Family family, List<Address> addresses) {
        List<DockerRule> rules = new ArrayList<>();
        if (table.chains().containsAll(List.of("nat-PREROUTING", "nat-POSTROUTING"))) {
            rules.add(new DockerRule(family, DockerRule.Part.NAT));
        }
        Set<String> filtered = Set.of();
        if (table.rulesIn("filter-FORWARD").stream()
                .anyMatch(rule -> setIn(rule).equals(Optional.of(BRIDGE_MAP)))) {
            rules.add(new DockerRule(family, DockerRule.Part.ISOLATION));
            filtered = Set.copyOf(table.devicesIn(BRIDGE_MAP));
        }
        Map<String, List<String>> directFrom = directAccessIn(table, family, addresses);
        Set<String> names = new TreeSet<>(filtered);
        names.addAll(directFrom.keySet());
        List<DockerBridge> bridges = new ArrayList<>();
        for (String name : names) {
            bridges.add(new DockerBridge(
                    name,
                    family,
                    filtered.contains(name)
                            ? admissionBy(table.rulesIn(BRIDGE_CHAIN + name))
                            : DockerBridge.Admission.ALL,
                    directFrom.getOrDefault(name, List.of())));
        }
        return new DockerTables(rules, bridges);
    }

    /** The last rule of an unprotected network differs from that of an internal network only in its comment. */
    private static DockerBridge.Admission admissionBy(List<Rule> chain) {
        return chain.isEmpty()
                ? DockerBridge.Admission.ALL
                : DockerBridge.Admission.of(
                        chain.stream().anyMatch(RuleClassifier::acceptsOurMark),
                        chain.stream()
                                .anyMatch(rule ->
                                        rule.comment().equals("UNPROTECTED") && RuleClassifier.acceptsAll(rule)));
    }

    /** Each container has a rule "daddr ADDRESS iifname != { DEVICES } drop". The devices are the same per network. */
    private static Map<String, List<String>> directAccessIn(
            ForeignTable table, Family family, List<Address> addresses) {
        Map<String, List<String>> byBridge = new HashMap<>();
        for (Rule rule : table.rulesIn("raw-PREROUTING")) {
            List<Attributes> compared =
                    dataOf(rule, "cmp").map(cmp -> cmp.nested(CMP_DATA)).toList();
            if (rule.comment().equals(DIRECT_ACCESS) && !compared.isEmpty()) {
                compared.get(0)
                        .address(DATA_VALUE, family)
                        .flatMap(container -> bridgeOf(container, addresses))
                        .ifPresent(bridge -> byBridge.computeIfAbsent(
                                bridge,
                                first -> setIn(rule)
                                        .map(table::devicesIn)
                                        // nft compiles a set with one element to a comparison.
                                        .orElseGet(() -> compared.stream()
                                                .skip(1)
                                                .flatMap(device -> device.string(DATA_VALUE).stream())
                                                .toList())));
            }
        }
        return byBridge;
    }

    private static Optional<String> bridgeOf(IpAddress container, List<Address> addresses) {
        return addresses.stream()
                .filter(address -> address.subnet().contains(container))
                .max(Comparator.comparingInt(Address::prefixLength))
                .map(Address::device);
    }

    private static Optional<String> setIn(Rule rule) {
        return dataOf(rule, "lookup")
                .flatMap(lookup -> lookup.string(LOOKUP_SET).stream())
                .findFirst();
    }

    private static Stream<Attributes> dataOf(Rule rule, String expression) {
        return rule.expressions().stream()
                .filter(each -> each.name().equals(expression))
                .map(Rule.Expression::data);
    }
}
