package dev.netmoor.actuators.nftables;

import com.google.common.collect.Sets;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    Script create(FixedRules rules) {
        return declare(rules.table(), RuleText.of(rules));
    }

    /** Changes the rule groups and lists of table "inet netmoor", and keeps its other elements and their counters. */
    Script replace(FixedRules before, FixedRules after) {
        String hooks = RuleText.hooks(after);
        List<String> old = RuleText.chainsIn(RuleText.hooks(before));
        List<String> staying = RuleText.chainsIn(hooks);
        old.forEach(chain -> onObject("flush chain", chain));
        old.stream().filter(chain -> !staying.contains(chain)).forEach(chain -> onObject("delete chain", chain));
        for (String list : Sets.difference(before.lists(), after.lists())) {
            String text = ListText.of(list);
            RuleText.chainsIn(text).forEach(chain -> onObject("flush chain", chain));
            RuleText.chainsIn(text).forEach(chain -> onObject("delete chain", chain));
            RuleText.setsIn(text).forEach(set -> onObject("delete set", set));
        }
        String added = Sets.difference(after.lists(), before.lists()).stream()
                .map(ListText::of)
                .collect(Collectors.joining());
        return declare(Ruleset.Table.INET, added + hooks);
    }

    /** Writes only the blocks in which the list differs from those that it has now. */
    void changeList(BlockSet before, AddressList after) {
        tables.append(ListBlocks.commands("delete", after.name(), before.without(after.blocks())));
        tables.append(ListBlocks.commands("add", after.name(), after.blocks().without(before)));
    }

    private void onObject(String verb, String object) {
        tables.append(verb + " " + name(Ruleset.Table.INET) + " " + object + "\n");
    }

    private Script declare(Ruleset.Table table, String contents) {
        tables.append("table " + name(table) + " {\n" + contents + "}\n");
        return this;
    }

    void add(Resource resource) {
        if (resource instanceof AddressList list) {
            changeList(BlockSet.EMPTY, list);
        } else {
            append(additions, resource, Element::text);
        }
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
