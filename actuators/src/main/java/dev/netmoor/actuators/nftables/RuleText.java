package dev.netmoor.actuators.nftables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.tables.Ruleset;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the body of each table in nft syntax from the {@code .nft} files. */
final class RuleText {
    private static final Pattern VARIABLE = Pattern.compile("\\$([A-Z_]+)");
    private static final Pattern OPTIONAL = Pattern.compile(
            "^(?:chain \\w+ \\{ #for ([a-z ]+)\\n(?s:.*?)^}| +\\w.* #for ([a-z ]+))\\n", Pattern.MULTILINE);
    private static final Pattern CHAIN = Pattern.compile("^chain (\\w+) ", Pattern.MULTILINE);

    private static final String EACH_PROTOCOL = "$EACH_PROTOCOL";

    private RuleText() {}

    static String of(Ruleset.Table table, Set<RuleFeature> features) {
        return switch (table) {
            case INET ->
                hooks(features)
                        + Stream.of(
                                        "ports",
                                        "refusals",
                                        "isolation",
                                        "firewall",
                                        "proxy",
                                        "cluster",
                                        "routes",
                                        "localhost")
                                .map(part -> read("inet/" + part, table))
                                .collect(Collectors.joining());
            case BRIDGE -> read("bridge/pins", table) + read("bridge/routes", table);
            case SERVICES4, SERVICES6 -> read("ip/services", table);
            case LOOPBACK -> read("ip/loopback", table);
        };
    }

    /** Returns the part of table "inet netmoor" that depends on the features. */
    static String hooks(Set<RuleFeature> features) {
        return only(features, read("inet/hooks", Ruleset.Table.INET))
                + features.stream()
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

    private static String only(Set<RuleFeature> features, String text) {
        return OPTIONAL.matcher(text).replaceAll(optional -> {
            boolean isChain = optional.group(1) != null;
            List<String> served = Splitter.on(' ').splitToList(optional.group(isChain ? 1 : 2));
            if (features.stream().map(RuleFeature::toString).noneMatch(served::contains)) {
                return "";
            }
            String kept = optional.group().replaceFirst(" #for .*", "");
            return Matcher.quoteReplacement(only(features, kept));
        });
    }

    /**
     * Repeats an IPv6 rule that has $EACH_PROTOCOL in its key for each protocol with ports, with that protocol's number
     * in the key. nft accepts no constant there, so the number is computed from a field of the right type.
     */
    private static Stream<String> forEachProtocol(String line) {
        if (!line.contains(EACH_PROTOCOL)) {
            return Stream.of(line);
        }
        return Stream.of(Protocol.values())
                .map(protocol -> "    meta l4proto " + protocol.number() + " "
                        + line.strip().replace(EACH_PROTOCOL, "(ip6 nexthdr & 0 | " + protocol.number() + ")"));
    }

    /** Substitutes the variables here and not with nft's "define", because a reused context refuses a redefinition. */
    private static String read(String file, Ruleset.Table table) {
        boolean ipv6 = table == Ruleset.Table.SERVICES6;
        Map<String, Object> variables = Map.ofEntries(
                Map.entry("BIT", "0x" + Integer.toHexString(Marks.FIREWALL_BIT)),
                Map.entry("OTHER_BITS", "0x" + Integer.toHexString(~Marks.FIREWALL_BIT)),
                Map.entry("BUCKETS", BackendBuckets.BUCKETS),
                Map.entry("RESOLVER", ResolvConf.NETMOOR.server()),
                Map.entry("IP", table.family()),
                Map.entry("V", ipv6 ? 6 : 4),
                Map.entry("LOOPBACK", ipv6 ? "::1" : "127.0.0.0/8"),
                Map.entry("STRANDED", ipv6 ? "::1" : "0.0.0.0"));
        try {
            return VARIABLE.matcher(
                            Resources.readLines(Resources.getResource(RuleText.class, file + ".nft"), UTF_8).stream()
                                    .flatMap(RuleText::forEachProtocol)
                                    .collect(Collectors.joining("\n", "", "\n")))
                    .replaceAll(found ->
                            requireNonNull(variables.get(found.group(1))).toString());
        } catch (IOException brokenJar) {
            throw new UncheckedIOException(brokenJar);
        }
    }
}
