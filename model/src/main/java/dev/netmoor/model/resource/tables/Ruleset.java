package dev.netmoor.model.resource.tables;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.DeviceElement;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.services.BackendBuckets;
import java.util.List;

/**
 * One of netmoor's nftables tables with its fixed rules. The elements of its sets and maps are other resources.
 *
 * @param intact false if anything in the table differs from what this release writes
 */
public record Ruleset(
        @JsonProperty("table") Table table,
        @JsonProperty("intact") boolean intact) implements Resource {
    public enum Table {
        @JsonProperty("INET")
        INET("inet"),
        @JsonProperty("BRIDGE")
        BRIDGE("bridge"),
        /** Services have their own tables, because their rules need a later version of nft. */
        @JsonProperty("SERVICES4")
        SERVICES4("ip"),
        @JsonProperty("SERVICES6")
        SERVICES6("ip6"),
        /** The flow log has its own table, so that a host without other settings needs no other rules. */
        @JsonProperty("FLOWS")
        FLOWS("inet"),
        /** This is the only table inside a container. */
        @JsonProperty("LOOPBACK")
        LOOPBACK("ip");

        private final String family;

        Table(String family) {
            this.family = family;
        }

        public static List<Table> in(Scope scope) {
            return scope == Scope.HOST ? List.of(INET, BRIDGE, SERVICES4, SERVICES6, FLOWS) : List.of(LOOPBACK);
        }

        public static Table holding(Resource element) {
            return switch (requireNonNull(element.kind().location().table())) {
                case INET -> INET;
                case BRIDGE -> BRIDGE;
                case BY_DEVICE -> ((DeviceElement) element).bridged() ? BRIDGE : INET;
                case BY_TARGET_FAMILY ->
                    ((BackendBuckets) element).target().family() == Family.IPV4 ? SERVICES4 : SERVICES6;
                case CONTAINER -> LOOPBACK;
            };
        }

        public String tableName() {
            return this == FLOWS ? Marks.FLOWS_TABLE : Marks.NAME;
        }

        /** Returns the table's family in nft syntax. */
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
        return "nftables table " + table.family + " " + table.tableName() + (intact ? "" : " (altered)");
    }
}
