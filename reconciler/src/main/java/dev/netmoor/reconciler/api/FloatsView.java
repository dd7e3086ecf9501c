package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The response of {@code GET /v1/floats}.
 *
 * @param addresses the floating IPs that are held or reserved, on any node, in order of address
 */
public record FloatsView(
        @JsonProperty("addresses") List<AddressView> addresses,
        @JsonProperty("pools") List<PoolView> pools) {
    public static final FloatsView NONE = new FloatsView(List.of(), List.of());

    public enum Use {
        HELD("held"),
        /** The address is kept for a name, and no container answers on it. */
        RESERVED("reserved"),
        /** etcd has not yet confirmed this node's claim. */
        PENDING("pending"),
        /** The node that held the address is silent. */
        SILENT("silent");

        private final String wireName;

        Use(String wireName) {
            this.wireName = wireName;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    /**
     * One floating IP.
     *
     * @param pool null for an address that is in no pool
     * @param container the name that holds the address, or else the name that it is reserved for
     * @param reservedFor null unless a pool gave the address to a name. It differs from the holder after a live command
     * @param node null without a cluster
     * @param target the container's address, or null unless a container of this host holds the floating IP
     */
    public record AddressView(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("pool") @Nullable String pool,
            @JsonProperty("state") Use state,
            @JsonProperty("container") String container,
            @JsonProperty("reservedFor") @Nullable String reservedFor,
            @JsonProperty("node") @Nullable String node,
            @JsonProperty("target") @Nullable IpAddress target) {}

    /** A pool of the policy file, with the number of its addresses that are held or reserved. */
    public record PoolView(
            @JsonProperty("name") String name,
            @JsonProperty("blocks") List<Cidr> blocks,
            @JsonProperty("used") long used) {}

    public static FloatsView of(Inventory inventory, Desired desired) {
        List<AddressView> addresses = new FloatingIpRows(inventory, desired).all();
        return new FloatsView(
                addresses,
                inventory.policy().floatingIpPools().stream()
                        .map(pool -> new PoolView(
                                pool.name(),
                                pool.blocks(),
                                addresses.stream()
                                        .filter(each -> pool.contains(each.address()))
                                        .count()))
                        .toList());
    }
}
