package dev.netmoor.actuators.nftables;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RuleTextTest {
    private static final Set<RuleFeature> ALL = EnumSet.allOf(RuleFeature.class);
    private static final Pattern CHAIN =
            Pattern.compile("^chain (\\w+) \\{(.*?)^}", Pattern.MULTILINE | Pattern.DOTALL);
    private static final Pattern JUMP = Pattern.compile("(?:jump|goto) (\\w+)$", Pattern.MULTILINE);

    @Test
    void withEveryFeatureEveryChainIsReached() {
        String text = RuleText.of(new FixedRules(Ruleset.Table.INET, ALL, Set.of(Samples.LIST.name())));

        assertThat(Sets.difference(Set.copyOf(RuleText.chainsIn(text)), reachedChains(text)))
                .containsExactlyInAnyOrderElementsOf(
                        ALL.stream().map(RuleText::markerOf).toList());
    }

    @Test
    void withoutFeaturesAForwardedPacketMeetsThreeFilters() {
        assertThat(RuleText.hooks(new FixedRules(Ruleset.Table.INET, Set.of()))
                        .lines()
                        .filter(line -> line.contains("type filter hook")))
                .hasSize(3);
    }

    @Property(seed = "7", tries = 20)
    void theRuleGroupsOfAnElementReachItsSet(@ForAll Random random) {
        for (Resource resource : Samples.oneOfEachKind(random)) {
            Set<RuleFeature> features = resource.kind().location().ruleGroups();
            if (Ruleset.Table.holding(resource) == Ruleset.Table.INET && !features.isEmpty()) {
                String text = RuleText.of(new FixedRules(Ruleset.Table.INET, features));
                Set<String> reached = reachedChains(text);

                assertThat(CHAIN.matcher(text)
                                .results()
                                .filter(chain -> reached.contains(chain.group(1)))
                                .map(chain -> chain.group(2)))
                        .as("%s", resource)
                        .anyMatch(rules -> rules.contains(
                                "@" + Codecs.of(resource).encode(resource).set()));
            }
        }
    }

    @Test
    void theFirstRuleOfTheFirewallLetsAJudgedConnectionThrough() {
        assertThat(RuleText.of(new FixedRules(Ruleset.Table.INET, ALL)))
                .contains("chain firewall {\n    ct state established ct label 109 return\n");
    }

    @Test
    void withoutTheFlowLogNoRuleLogsOrLimits() {
        String text = RuleText.of(new FixedRules(Ruleset.Table.INET, Sets.difference(ALL, Set.of(RuleFeature.FLOWS))));

        assertThat(text).doesNotContain("log prefix", "limit name");
    }

    private static Set<String> reachedChains(String text) {
        Set<String> reached = new HashSet<>();
        Set<String> next;
        do {
            next = CHAIN.matcher(text)
                    .results()
                    .filter(chain -> chain.group(2).contains(" hook ") || reached.contains(chain.group(1)))
                    .flatMap(chain -> Stream.concat(
                            Stream.of(chain.group(1)),
                            JUMP.matcher(chain.group(2)).results().map(jump -> jump.group(1))))
                    .collect(Collectors.toSet());
        } while (reached.addAll(next));
        return reached;
    }
}
