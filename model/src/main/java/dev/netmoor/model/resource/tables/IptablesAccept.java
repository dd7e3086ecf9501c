package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * Our one rule in a chain of Docker's. It accepts the packets that our own table has marked, since an accept in one
 * table does not overrule a drop in another.
 *
 * @param intact false if the rule is there, but edited, doubled or out of reach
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
