package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;

/** Hooks the fixed rules of one feature into table "inet netmoor". Without it, packets skip those rules. */
public record RuleGroup(@JsonProperty("feature") RuleFeature feature) implements Resource {

    @Override
    public Kind kind() {
        return Kind.RULE_GROUP;
    }

    @Override
    public Object key() {
        return feature;
    }

    @Override
    public String toString() {
        return "nftables rules for " + feature;
    }
}
