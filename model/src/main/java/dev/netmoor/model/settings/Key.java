package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.net.Direction;

/** The name of a setting: a label after "netmoor.", or a key in the policy file. */
public enum Key {
    LINKS("links"),
    DOCKER_LINKS("docker-links"),
    SHARE_ENV("share-env"),
    LOCALHOST("localhost"),
    HOSTS("hosts"),
    PUBLISH("publish"),
    ALLOW("allow"),
    EGRESS("egress"),
    DENY("deny"),
    FIREWALL("firewall"),
    SNAT("snat"),
    FLOATING_IP("floating-ip"),
    ROUTES("routes"),
    NEIGHBORS("neighbors"),
    NETWORKS("networks"),
    SERVICE("service"),
    DNS("dns"),
    SECURITY_GROUPS("security-groups");

    public static final String LABEL_PREFIX = "netmoor.";

    private final String wireName;

    Key(String wireName) {
        this.wireName = wireName;
    }

    public static Key firewallFor(Direction direction) {
        return direction == Direction.INBOUND ? ALLOW : EGRESS;
    }

    /** Returns whether stating the key turns on a default deny, even if it has no valid item. */
    public boolean isFirewall() {
        return this == ALLOW || this == EGRESS;
    }

    /** Returns whether the key's items make netmoor drop traffic, so that a fault in them must not open anything. */
    public boolean filters() {
        return isFirewall() || this == DENY;
    }

    public String label() {
        return LABEL_PREFIX + this;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
