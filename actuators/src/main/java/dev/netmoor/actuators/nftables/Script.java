package dev.netmoor.actuators.nftables;

import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Builds the commands, in nft syntax, of one transaction on netmoor's tables. */
final class Script {

    private final StringBuilder tables = new StringBuilder();
    private final Map<String, List<String>> deletions = new LinkedHashMap<>();
    private final Map<String, List<String>> additions = new LinkedHashMap<>();

    /** Deletes the table if it exists. Adding it first emulates {@code destroy}, which needs nft 1.0.8. */
    Script drop(Ruleset.Table table) {
        tables.append("add table ").append(name(table)).append('\n');
        tables.append("delete table ").append(name(table)).append('\n');
        return this;
    }

    /** Creates the table with its fixed rules and no elements. */
    Script create(Ruleset.Table table, Set<RuleFeature> features) {
        return declare(table, RuleText.of(table, features));
    }

    /** Changes the rule groups of table "inet netmoor", and keeps its elements and their counters. */
    Script replaceRuleGroups(Set<RuleFeature> before, Set<RuleFeature> after) {
        String hooks = RuleText.hooks(after);
        List<String> old = RuleText.chainsIn(RuleText.hooks(before));
        List<String> staying = RuleText.chainsIn(hooks);
        old.forEach(chain -> onChain("flush", chain));
        old.stream().filter(chain -> !staying.contains(chain)).forEach(chain -> onChain("delete", chain));
        return declare(Ruleset.Table.INET, hooks);
    }

    private void onChain(String verb, String chain) {
        tables.append(verb + " chain " + name(Ruleset.Table.INET) + " " + chain + "\n");
    }

    private Script declare(Ruleset.Table table, String contents) {
        tables.append("table " + name(table) + " {\n" + contents + "}\n");
        return this;
    }

    void add(Resource resource) {
        append(additions, resource, Element::text);
    }

    void delete(Resource resource) {
        append(deletions, resource, Element::keyText);
    }

    private static void append(Map<String, List<String>> bySet, Resource resource, Function<Element, String> spelling) {
        Element element = Codecs.of(resource).encode(resource);
        bySet.computeIfAbsent(name(Ruleset.Table.holding(resource)) + " " + element.set(), set -> new ArrayList<>())
                .add(spelling.apply(element));
    }

    /** Deletions come first, because additions may reuse their keys. No packet sees the state in between. */
    String text() {
        return tables + commands("delete", deletions) + commands("add", additions);
    }

    private static String commands(String verb, Map<String, List<String>> bySet) {
        return bySet.entrySet().stream()
                .map(set -> verb + " element " + set.getKey() + " { " + String.join(", ", set.getValue()) + " }\n")
                .collect(Collectors.joining());
    }

    private static String name(Ruleset.Table table) {
        return TableName.of(table).toString();
    }
}
