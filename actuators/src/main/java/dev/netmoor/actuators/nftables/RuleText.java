package dev.netmoor.actuators.nftables;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the body of each table in nft syntax from the {@code .nft} files. */
final class RuleText {
    private static final Pattern CHAIN = Pattern.compile("^chain (\\S+) ", Pattern.MULTILINE);
    private static final Pattern SET = Pattern.compile("^set (\\S+) ", Pattern.MULTILINE);
    private static final List<String> INET_PARTS = List.of(
            "ports", "refusals", "isolation", "firewall", "closed", "log", "proxy", "cluster", "routes", "localhost");

    private RuleText() {}

    /** A repair after a flush waits for this text. */
    private static final LoadingCache<FixedRules, String> TEXTS = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(Ruleset.Table.values().length)
            .build(CacheLoader.from(RuleText::build));

    /** A rule group comes and goes with the only container that needs it. */
    private static final LoadingCache<FixedRules, String> HOOKS =
            CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(4).build(CacheLoader.from(RuleText::buildHooks));

    static String of(FixedRules rules) {
        return TEXTS.getUnchecked(rules);
    }

    private static String build(FixedRules rules) {
        return switch (rules.table()) {
            case INET ->
                hooks(rules)
                        + join(INET_PARTS.stream().map(part -> Template.of("inet/" + part)))
                        + join(FirewallCheck.OF_CONTAINERS.stream().map(check -> check.fill(Template.of("inet/check"))))
                        + rules.lists().stream().map(ListText::of).collect(Collectors.joining());
            case BRIDGE -> join(Stream.of(Template.of("bridge/pins"), Template.of("bridge/routes")));
            case SERVICES4 -> services(Map.of("IP", "ip", "V", 4, "LOOPBACK", "127.0.0.0/8", "STRANDED", "0.0.0.0"));
            case SERVICES6 -> services(Map.of("IP", "ip6", "V", 6, "LOOPBACK", "::1", "STRANDED", "::1"));
            case FLOWS ->
                join(Stream.of(
                        Template.of("inet/log"),
                        Template.of("inet/flows"),
                        logChain("allowed", Set.of(RuleFeature.FLOWS))));
            case LOOPBACK -> Template.of("ip/loopback").text();
        };
    }

    /** Returns the part of table "inet netmoor" that depends on the features and on which lists there are. */
    static String hooks(FixedRules rules) {
        return HOOKS.getUnchecked(rules);
    }

    private static String buildHooks(FixedRules rules) {
        return Template.of("inet/hooks").keeping(rules.features()).text()
                + join(Stream.of("dropped inbound", "dropped outbound", "audited inbound", "audited outbound")
                        .map(prefix -> logChain(prefix, rules.features())))
                + ListText.dispatchChains(rules.lists())
                + rules.features().stream()
                        .map(feature -> "chain " + markerOf(feature) + " {\n}\n")
                        .collect(Collectors.joining());
    }

    /** Returns the name of the empty chain which records that the table has this feature's rules. */
    static String markerOf(RuleFeature feature) {
        return "with_" + feature;
    }

    static List<String> chainsIn(String text) {
        return CHAIN.matcher(text).results().map(chain -> chain.group(1)).toList();
    }

    static List<String> setsIn(String text) {
        return SET.matcher(text).results().map(set -> set.group(1)).toList();
    }

    private static Template logChain(String prefix, Set<RuleFeature> features) {
        return Template.of("inet/log-chain")
                .keeping(features)
                .with("PREFIX", prefix)
                .with("NAME", prefix.replace(' ', '_'));
    }

    private static String services(Map<String, ?> family) {
        return Template.of("ip/services").with(family).text();
    }

    private static String join(Stream<Template> parts) {
        return parts.map(Template::text).collect(Collectors.joining());
    }
}
