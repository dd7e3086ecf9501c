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
 * A container's attachment to one network, with at most one address per family.
 *
 * @param id the ID that Docker or netmoor gave the endpoint, or empty if it is not known yet
 * @param ifname the interface name that the user asked for
 */
public record Endpoint(
        @JsonProperty("networkId") String networkId,
        @JsonProperty("mac") @Nullable Mac mac,
        @JsonProperty("addresses") List<IpAddress> addresses,
        @JsonProperty("aliases") List<String> aliases,
        @JsonProperty("id") String id,
        @JsonProperty("ifname") @Nullable String ifname,
        @JsonProperty("stage") Stage stage) {
    /** The life cycle of an endpoint on a netmoor network. Endpoints on other networks are always present. */
    public enum Stage {
        /** The endpoint has addresses but no container yet. */
        @JsonProperty("CREATED")
        CREATED,
        /** The endpoint's device must exist on the host, so that Docker can move it. */
        @JsonProperty("OFFERED")
        OFFERED,
        /** Docker is moving the device into the container. */
        @JsonProperty("TAKEN")
        TAKEN,
        @JsonProperty("PRESENT")
        PRESENT,
        /** Docker is moving the device back to the host. */
        @JsonProperty("LEAVING")
        LEAVING,
        /** The endpoint is deleted, although Docker's last report may still list it. */
        @JsonProperty("GONE")
        GONE,
        /** The endpoint is on another node, and its ID is that node's name. */
        @JsonProperty("FAR")
        REMOTE
    }

    public Endpoint {
        addresses = List.copyOf(addresses);
        aliases = List.copyOf(aliases);
    }

    /** Creates an endpoint whose ID and aliases are not known. */
    public static Endpoint of(String networkId, @Nullable Mac mac, List<IpAddress> addresses) {
        return new Endpoint(networkId, mac, addresses, List.of(), "", null, Stage.PRESENT);
    }

    public Optional<IpAddress> address(Family family) {
        return addresses.stream().filter(address -> address.family() == family).findFirst();
    }

    public Endpoint on(String otherNetworkId) {
        return new Endpoint(otherNetworkId, mac, addresses, aliases, id, ifname, stage);
    }

    public Endpoint at(Stage next) {
        return new Endpoint(networkId, mac, addresses, aliases, id, ifname, next);
    }

    /** Returns the ID from which the endpoint's devices on a netmoor network get their names. */
    public VethId vethId() {
        return VethId.of(id.isEmpty() ? networkId + addresses : id);
    }
}
