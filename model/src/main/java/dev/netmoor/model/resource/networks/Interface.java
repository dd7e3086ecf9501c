package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A container's device on a netmoor network.
 *
 * @param name null in a desired interface that may have any name
 * @param recipe the device to create if none is parked on the host; it is never observed, and equality ignores it
 */
public record Interface(
        @JsonProperty("wire") VethId wire,
        @JsonProperty("name") @Nullable String name,
        @JsonProperty("mac") @Nullable Mac mac,
        @JsonProperty("mtu") int mtu,
        @JsonProperty("up") boolean up,
        @JsonProperty("ipv6") boolean ipv6,
        @JsonProperty("recipe") @Nullable Device recipe)
        implements Resource {
    public Interface named(String chosen) {
        return new Interface(wire, chosen, mac, mtu, up, ipv6, recipe);
    }

    @Override
    public Kind kind() {
        return Kind.INTERFACE;
    }

    @Override
    public Object key() {
        return wire;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Interface that && comparedFields().equals(that.comparedFields());
    }

    @Override
    public int hashCode() {
        return comparedFields().hashCode();
    }

    private List<Object> comparedFields() {
        return List.of(wire, Optional.ofNullable(name), Optional.ofNullable(mac), mtu, up, ipv6);
    }

    @Override
    public String toString() {
        return "interface" + (name == null ? "" : " " + name) + (mac == null ? "" : " address " + mac) + " mtu " + mtu
                + (ipv6 ? " with IPv6" : "") + (up ? " up" : " down");
    }
}
