package dev.netmoor.actuators.nftables;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.resource.tables.Ruleset;
import java.util.Map;

/** The name of any nftables table, with its family in nft syntax. */
public record TableName(String family, String name) {
    private static final Map<String, Integer> FAMILY_NUMBERS = Map.of("inet", 1, "ip", 2, "bridge", 7, "ip6", 10);

    static TableName of(Ruleset.Table table) {
        return new TableName(table.family(), table.tableName());
    }

    byte familyNumber() {
        return requireNonNull(FAMILY_NUMBERS.get(family)).byteValue();
    }

    @Override
    public String toString() {
        return family + " " + name;
    }
}
