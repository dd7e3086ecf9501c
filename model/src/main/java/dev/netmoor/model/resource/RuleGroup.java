package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import com.google.common.collect.Sets;
import java.util.Set;

/** Leads packets through the fixed rules of one feature, in table "inet netmoor". Without it they are spared those. */
public record RuleGroup(@JsonProperty("feature") Feature feature) implements Resource {

    public enum Feature {
        SERVICES("services"),
        ISOLATION("isolation"),
        FIREWALL("firewall"),
        CLUSTER("cluster"),
        ROUTES("routes");

        private final String wireName;

        Feature(String wireName) {
            this.wireName = wireName;
        }

        /** Those without which an element of that kind would have no effect, or not all of it. */
        public static Set<Feature> neededBy(Kind kind) {
            return switch (kind) {
                case VIP, SHARE, REFUSAL -> Set.of(SERVICES);
                case PASSAGE, REALM, FENCE -> Set.of(ISOLATION);
                case ALLOWANCE,
                        MULTICAST_ALLOWANCE,
                        GUARD,
                        TRANSIT,
                        PROXY_BYPASS,
                        PROXY_DOOR,
                        PORT_GUARD,
                        DEVICE_GUARD -> Set.of(FIREWALL);
                case TUNNEL_END, TUNNEL_GUARD, SHARED_SUBNET, CROSSING -> Sets.immutableEnumSet(ISOLATION, CLUSTER);
                case DIVERSION, GATEWAY_PASSAGE, INBOUND_MASQUERADE -> Set.of(ROUTES);
                default -> Set.of();
            };
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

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
