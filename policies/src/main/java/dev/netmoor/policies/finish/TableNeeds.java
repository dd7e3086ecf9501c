package dev.netmoor.policies.finish;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.merge.Contribution;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the elements of some policies need in order to work. Each need has the provenance of the first such element. */
final class TableNeeds {

    record Finder(List<Contribution> group) implements Computation<TableNeeds> {
        @Override
        public TableNeeds compute() {
            TableNeeds needs = new TableNeeds();
            for (Contribution contribution : group) {
                contribution
                        .result()
                        .in(Scope.HOST)
                        .forEach(desired -> needs.add(desired.resource(), desired.provenance()));
            }
            return needs;
        }
    }

    /** The tables and the groups of fixed rules that look the elements up. */
    final Map<Resource, Provenance> rules = new LinkedHashMap<>();

    /** The IP families in which packets that netmoor has marked must pass Docker's iptables rules. */
    final Map<Family, Provenance> acceptedFamilies = new EnumMap<>(Family.class);

    /** The veths of containers on routed networks. */
    final List<String> routedDevices = new ArrayList<>();

    private final Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    private final Set<Ruleset.Table> tables = EnumSet.noneOf(Ruleset.Table.class);

    void addAll(TableNeeds others) {
        if (!kinds.containsAll(others.kinds) || !tables.containsAll(others.tables)) {
            others.rules.forEach(rules::putIfAbsent);
            kinds.addAll(others.kinds);
            tables.addAll(others.tables);
        }
        if (!others.acceptedFamilies.isEmpty()) {
            others.acceptedFamilies.forEach(acceptedFamilies::putIfAbsent);
        }
        routedDevices.addAll(others.routedDevices);
    }

    /** The rules that restrict a container have a part in both tables. */
    void addRestriction(RuleFeature feature, Provenance provenance) {
        Provenance first = rules.computeIfAbsent(new RuleGroup(feature), absent -> provenance);
        addTable(Ruleset.Table.INET, first);
        addTable(Ruleset.Table.BRIDGE, first);
    }

    private void add(Resource resource, Provenance provenance) {
        if (resource.kind().subsystem() != Subsystem.NFTABLES) {
            return;
        }
        addTable(Ruleset.Table.holding(resource), provenance);
        if (kinds.add(resource.kind())) {
            for (RuleFeature feature : resource.kind().location().ruleGroups()) {
                rules.putIfAbsent(new RuleGroup(feature), provenance);
                addTable(Ruleset.Table.INET, provenance);
            }
        }
        // Whatever is forwarded to a container has a hairpin.
        if (resource instanceof Hairpin hairpin) {
            acceptedFamilies.putIfAbsent(hairpin.target().family(), provenance);
        } else if (resource instanceof IsolationException exception) {
            acceptedFamilies.putIfAbsent(exception.to().family(), provenance);
        } else if (resource instanceof GatewayException exception) {
            acceptedFamilies.putIfAbsent(exception.from().family(), provenance);
        } else if (resource instanceof IsolationRule rule) {
            acceptedFamilies.putIfAbsent(rule.family(), provenance);
        } else if (resource instanceof DeviceSubnet subnet
                && VethId.owning(subnet.device()).isPresent()) {
            routedDevices.add(subnet.device());
        }
    }

    private void addTable(Ruleset.Table table, Provenance provenance) {
        if (tables.add(table)) {
            rules.put(new Ruleset(table, true), provenance);
        }
    }
}
