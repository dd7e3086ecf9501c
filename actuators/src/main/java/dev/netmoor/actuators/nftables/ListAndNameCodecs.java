package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.firewall.ListAllowRule;
import dev.netmoor.model.resource.firewall.ListDenyRule;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.resource.firewall.NameRule;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The codecs for the rules that name an address list or a DNS name. */
final class ListAndNameCodecs {
    static final String NAME_RULE_SETS = "name_rules";

    private static final Pattern LIST_SET = Pattern.compile("list_([a-z]+)_[a-z]+[46]_(.+)");

    static final Codec<ListAllowRule> LIST_ALLOW_RULE = new Codec<>(
            ListAllowRule.class,
            "list_(inbound|outbound|proxy)_allow[46]_.+",
            rule -> encode(rule, "allow"),
            element -> new ListAllowRule(
                    checkOf(element), element.block(0).network(), listOf(element), element.traffic()));

    static final Codec<ListDenyRule> LIST_DENY_RULE = new Codec<>(
            ListDenyRule.class,
            "list_(inbound|outbound|proxy)_deny[46]_.+",
            rule -> encode(rule, "deny"),
            element ->
                    new ListDenyRule(checkOf(element), element.block(0).network(), listOf(element), element.traffic()));

    static final Codec<NameRule> NAME_RULE = new Codec<>(
            NameRule.class,
            NAME_RULE_SETS + "[46]",
            rule -> new Element(
                    NAME_RULE_SETS + Codecs.version(rule.address()),
                    List.of(rule.address(), digestOf(rule.pattern()), rule.traffic()),
                    List.of(),
                    rule.pattern()),
            element -> {
                checkArgument(element.comment().matches("[a-z0-9_.*-]+"), "the comment is not a DNS name");
                return new NameRule(element.address(0), element.comment(), element.traffic());
            });

    private ListAndNameCodecs() {}

    private static Element encode(ListRule rule, String action) {
        IpAddress address = rule.address();
        return Element.of(
                "list_" + rule.check() + "_" + action + Codecs.version(address) + "_" + rule.list(),
                address.isAny() ? Cidr.everything(address.family()) : address,
                rule.traffic());
    }

    private static ListRule.Check checkOf(Element element) {
        return Stream.of(ListRule.Check.values())
                .filter(check -> element.set().startsWith("list_" + check))
                .findFirst()
                .orElseThrow();
    }

    private static String listOf(Element element) {
        return LIST_SET.matcher(element.set()).replaceFirst("$2");
    }

    private static Mac digestOf(String pattern) {
        return new Mac(Hashing.sha256().hashString(pattern, UTF_8).asLong() >>> 16);
    }
}
