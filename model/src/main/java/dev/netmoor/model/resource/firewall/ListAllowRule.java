package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Kind;

/** The counterpart of {@link AllowRule} whose peers are the blocks of an {@link AddressList}. */
public record ListAllowRule(
        @JsonProperty("check") ListRule.Check check,
        @JsonProperty("address") IpAddress address,
        @JsonProperty("list") String list,
        @JsonProperty("traffic") Traffic traffic)
        implements ListRule {

    @Override
    public Kind kind() {
        return Kind.LIST_ALLOW_RULE;
    }

    @Override
    public String toString() {
        return describe("allow");
    }
}
