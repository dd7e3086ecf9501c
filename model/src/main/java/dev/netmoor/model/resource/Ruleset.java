package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.List;

/**
 * One of our nftables tables, with its fixed rules. What changes lives in its sets and maps, as other resources.
 *
 * @param intact false if anything in it is not as this release writes it
 */
public record Ruleset(
        @JsonProperty("table") Table table,
        @JsonProperty("intact") boolean intact) implements Resource {
    public enum Table {
        @JsonProperty("INET")
        INET("inet"),
        @JsonProperty("BRIDGE")
        BRIDGE("bridge"),
        /** Apart from the rest, because it needs a later nft. */
        @JsonProperty("SERVICES4")
        SERVICES4("ip"),
        @JsonProperty("SERVICES6")
        SERVICES6("ip6"),
        /** The only one in a container. */
        @JsonProperty("LOOPBACK")
        LOOPBACK("ip");

        private final String family;

        Table(String family) {
            this.family = family;
        }

        public static List<Table> in(Scope scope) {
            return scope == Scope.HOST ? List.of(INET, BRIDGE, SERVICES4, SERVICES6) : List.of(LOOPBACK);
        }

        public static Table holding(Resource element) {
            return switch (element.kind()) {
                case PIN, RESERVATION, PORT_GUARD, ROUTE_GUARD, NEXT_HOP -> BRIDGE;
                case DIVERSION -> ((Diversion) element).bridged() ? BRIDGE : INET;
                case MULTICAST_ALLOWANCE -> ((MulticastAllowance) element).bridged() ? BRIDGE : INET;
                case SHARE -> ((Share) element).target().family() == Family.IPV4 ? SERVICES4 : SERVICES6;
                case REDIRECT, RESOLVER_GUARD -> LOOPBACK;
                default -> INET;
            };
        }

        /** As nft's language spells it. */
        public String family() {
            return family;
        }
    }

    @Override
    public Kind kind() {
        return Kind.RULESET;
    }

    @Override
    public Object key() {
        return table;
    }

    @Override
    public String toString() {
        return "nftables table " + table.family + " " + Marks.NAME + (intact ? "" : " (altered)");
    }
}
