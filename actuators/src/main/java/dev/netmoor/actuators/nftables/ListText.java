package dev.netmoor.actuators.nftables;

import com.google.common.collect.Iterables;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.firewall.AddressList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Builds the sets and chains of address lists in nft syntax. */
final class ListText {
    private ListText() {}

    /** Returns the sets of one list, and the chains that set the mark bit if a packet's address is in it. */
    static String of(String list) {
        StringBuilder text =
                new StringBuilder(Template.of("inet/list").with("LIST", list).text());
        for (Family family : Family.values()) {
            Stream.of("saddr", "daddr").forEach(field -> text.append(lookUpChain(list, family, field)));
        }
        return text.toString();
    }

    /** Returns the chains by which each check consults all of these lists. */
    static String dispatchChains(Collection<String> lists) {
        StringBuilder text = new StringBuilder();
        for (FirewallCheck check : Iterables.concat(FirewallCheck.OF_CONTAINERS, List.of(FirewallCheck.AT_PROXY))) {
            for (String action : List.of("allow", "deny")) {
                Template rules = check.fill(Template.of("inet/list-rules")).with("ACTION", action);
                text.append("chain " + check.name() + "_" + action + "_lists {\n");
                lists.forEach(list -> text.append(rules.with("LIST", list).text()));
                text.append("}\n");
            }
        }
        return text.toString();
    }

    /** The prefix length 0 needs no rule, because the parser splits such a block in two. */
    private static String lookUpChain(String list, Family family, String field) {
        String version = Codecs.version(IpAddress.any(family));
        StringBuilder chain = new StringBuilder("chain list_" + field + version + "_" + list + " {\n");
        if (list.equals(AddressList.INTERNET.name())) {
            chain.append("    fib " + field + " type local return\n");
        }
        for (int length = family.bits(); length > 0; length--) {
            chain.append("    " + BlockKeys.of(family, field, length) + " @" + ListBlocks.setOf(list, family)
                    + " goto let_pass\n");
        }
        return chain.append("}\n").toString();
    }
}
