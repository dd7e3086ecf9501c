package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.networks.VethId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A container's place on one network, with at most one address of each family.
 *
 * @param id Docker's, or one that netmoor made up; empty if it is not known yet
 * @param ifname the name that the user wants its interface to have
 */
public record Endpoint(
        @JsonProperty("networkId") String networkId,
        @JsonProperty("mac") @Nullable Mac mac,
        @JsonProperty("addresses") List<IpAddress> addresses,
        @JsonProperty("aliases") List<String> aliases,
        @JsonProperty("id") String id,
        @JsonProperty("ifname") @Nullable String ifname,
        @JsonProperty("stage") Stage stage) {
    /** How far Docker has come with an endpoint of a network of netmoor's. All others are present. */
    public enum Stage {
        /** It has its addresses, and no container yet. */
        @JsonProperty("CREATED")
        CREATED,
        /** Its device is to wait on the host, for Docker to take. */
        @JsonProperty("OFFERED")
        OFFERED,
        /** Docker is moving its device into the container. */
        @JsonProperty("TAKEN")
        TAKEN,
        @JsonProperty("PRESENT")
        PRESENT,
        /** Docker is moving its device back. */
        @JsonProperty("LEAVING")
        LEAVING,
        /** Deleted, though what Docker last said may still show it. */
        @JsonProperty("GONE")
        GONE,
        /** It is on another host, whose name stands as its ID. */
        @JsonProperty("FAR")
        REMOTE
    }

    public Endpoint {
        addresses = List.copyOf(addresses);
        aliases = List.copyOf(aliases);
    }

    /** One of which no more is known. */
    public static Endpoint of(String networkId, @Nullable Mac mac, List<IpAddress> addresses) {
        return new Endpoint(networkId, mac, addresses, List.of(), "", null, Stage.PRESENT);
    }

    public Optional<IpAddress> address(Family family) {
        return addresses.stream().filter(address -> address.family() == family).findFirst();
    }

    public Endpoint at(Stage next) {
        return new Endpoint(networkId, mac, addresses, aliases, id, ifname, next);
    }

    /** What its devices are named by, on a network of netmoor's. */
    public VethId vethId() {
        return VethId.of(id.isEmpty() ? networkId + addresses : id);
    }
}
