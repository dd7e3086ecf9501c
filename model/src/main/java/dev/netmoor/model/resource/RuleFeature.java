package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonValue;

/** A feature whose fixed nftables rules form a group, which is hooked in only while the feature is in use. */
public enum RuleFeature {
    SERVICES("services"),
    ISOLATION("isolation"),
    FIREWALL("firewall"),
    CLUSTER("cluster"),
    ROUTES("routes"),
    FLOWS("flows");

    private final String wireName;

    RuleFeature(String wireName) {
        this.wireName = wireName;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
