package dev.netmoor.actuators.nftables;

import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.firewall.ListRule;
import java.util.List;
import java.util.Map;

/**
 * One place at which the firewall looks a packet up. Its chains are made from check.nft and list-rules.nft.
 *
 * @param direction the word in the names of the sets that it uses
 * @param selfIsSource whether the container whose rules apply has sent the packet
 */
record FirewallCheck(String name, ListRule.Check direction, boolean selfIsSource, boolean requests) {
    /** The two directions of a container's firewall, each for requests and for replies. */
    static final List<FirewallCheck> OF_CONTAINERS = List.of(
            new FirewallCheck("outbound_requests", ListRule.Check.OUTBOUND, true, true),
            new FirewallCheck("outbound_replies", ListRule.Check.OUTBOUND, false, false),
            new FirewallCheck("inbound_requests", ListRule.Check.INBOUND, false, true),
            new FirewallCheck("inbound_replies", ListRule.Check.INBOUND, true, false));

    static final FirewallCheck AT_PROXY = new FirewallCheck("proxy", ListRule.Check.PROXY, false, true);

    Template fill(Template template) {
        String packets = requests ? "requests" : "replies";
        return template.keeping(List.of(direction, packets))
                .with(Map.of(
                        "CHECK", name,
                        "DIRECTION", direction,
                        "PACKETS", packets,
                        "SELF", selfIsSource ? "saddr" : "daddr",
                        "PEER", selfIsSource ? "daddr" : "saddr",
                        "SELF_SIDE", selfIsSource ? "iif" : "oif",
                        "PEER_SIDE", selfIsSource ? "oif" : "iif",
                        "PORT", requests ? "dport" : "sport",
                        "AUDITED",
                                direction == ListRule.Check.OUTBOUND
                                        ? Marks.AUDITED_OUTBOUND_LABEL
                                        : Marks.AUDITED_INBOUND_LABEL));
    }
}
