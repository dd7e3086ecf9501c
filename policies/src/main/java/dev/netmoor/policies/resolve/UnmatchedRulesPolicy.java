package dev.netmoor.policies.resolve;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Points out the rules that restrict and match no container, running or stopped. A misspelt name in such a rule leaves the
 * intended container open.
 */
public record UnmatchedRulesPolicy(List<PolicyFile.Rule> rules, List<Container> containers) implements Policy {
    public static void select(Topology topology, Selection selection) {
        Inventory inventory = topology.inventory();
        if (!inventory.policy().containers().isEmpty()) {
            selection.addForHost(new UnmatchedRulesPolicy(
                    inventory.policy().containers(), inventory.docker().containers()));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        problems().forEach(output::report);
    }

    /** A restriction also applies if only a label of the image matches, so those labels count here. */
    public List<Problem> problems() {
        List<RuleMatcher> matchers = containers.stream()
                .map(container ->
                        RuleMatcher.of(container.imageLabels().isEmpty() ? container : ImageLabels.trusted(container)))
                .toList();
        Map<String, ListMultimap<String, RuleMatcher>> indexes = new HashMap<>();
        return rules.stream()
                .flatMap(rule -> rule.settings().items().stream()
                        .filter(item -> restricts(item.setting()))
                        .findFirst()
                        .filter(item -> candidates(rule, matchers, indexes).stream()
                                .noneMatch(matcher -> matcher.matches(rule)))
                        .map(item -> Provenance.ofSetting(null, item)
                                .notice(
                                        ProblemCode.RULE_UNMATCHED,
                                        "no container matches " + describe(rule) + ", so this "
                                                + item.setting().key() + " restricts nothing",
                                        cure(rule, matchers)))
                        .stream())
                .toList();
    }

    /** This runs whenever a container changes, so a plain value is looked up and not compared with every container. */
    private static List<RuleMatcher> candidates(
            PolicyFile.Rule rule, List<RuleMatcher> all, Map<String, ListMultimap<String, RuleMatcher>> indexes) {
        return rule.match().stream()
                .filter(condition -> !condition.value().hasWildcard())
                .findFirst()
                .map(condition -> indexes.computeIfAbsent(nameOf(condition), first -> indexBy(condition, all))
                        .get(condition.value().pattern()))
                .orElse(all);
    }

    private static ListMultimap<String, RuleMatcher> indexBy(PolicyFile.Condition condition, List<RuleMatcher> all) {
        ListMultimap<String, RuleMatcher> byValue = ArrayListMultimap.create();
        all.forEach(matcher -> matcher.valuesFor(condition).forEach(value -> byValue.put(value, matcher)));
        return byValue;
    }

    private static boolean restricts(Setting setting) {
        return setting.key().filters() || setting.key() == Key.ROUTES;
    }

    private static String describe(PolicyFile.Rule rule) {
        return rule.match().stream()
                .map(condition ->
                        nameOf(condition) + " " + Text.quoted(condition.value().toString()))
                .collect(Collectors.joining(" and "));
    }

    private static String nameOf(PolicyFile.Condition condition) {
        return condition.field() + (condition.label() == null ? "" : " " + Text.printable(condition.label()));
    }

    private static String cure(PolicyFile.Rule rule, List<RuleMatcher> matchers) {
        return rule.match().stream()
                        .filter(condition -> matchers.stream().noneMatch(matcher -> matcher.meets(condition)))
                        .flatMap(condition -> Spelling.nearest(
                                condition.value().pattern(),
                                matchers.stream()
                                        .flatMap(matcher -> matcher.valuesFor(condition))
                                        .collect(Collectors.toSet()))
                                .map(nearest ->
                                        "the nearest " + nameOf(condition) + " is " + Text.quoted(nearest) + "; ")
                                .stream())
                        .findFirst()
                        .orElse("")
                + "correct the match, unless its container is yet to be created";
    }
}
