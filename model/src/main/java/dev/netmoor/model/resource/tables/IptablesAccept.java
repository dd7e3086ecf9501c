package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * netmoor's one rule in an iptables chain. It accepts the packets that netmoor's table has marked, because an accept in
 * one table does not override a drop in another.
 *
 * @param intact false if the rule exists but is edited, duplicated or unreachable
 */
public record IptablesAccept(
        @JsonProperty("chain") Chain chain,
        @JsonProperty("intact") boolean intact) implements Resource {
    @Override
    public Kind kind() {
        return Kind.IPTABLES_ACCEPT;
    }

    @Override
    public Object key() {
        return chain;
    }

    @Override
    public String toString() {
        return "accept rule in " + chain + (intact ? "" : " (altered)");
    }
}
