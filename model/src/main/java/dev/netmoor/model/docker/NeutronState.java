package dev.netmoor.model.docker;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.networks.VethId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Neutron networks that the policy names, and this host's ports in them, as Neutron last reported them. */
public record NeutronState(
        @JsonProperty("networks") List<NeutronNetwork> networks,
        @JsonProperty("claims") List<Claim> claims) {
    public static final NeutronState EMPTY = new NeutronState(List.of(), List.of());

    /** The reference is the name or ID that the policy uses. The subnets are those of IPv4. */
    public record NeutronNetwork(
            @JsonProperty("reference") String reference,
            @JsonProperty("id") String id,
            @JsonProperty("subnets") List<Network.Subnet> subnets,
            @JsonProperty("mtu") int mtu) {}

    /**
     * This host's wish for one port. It is stored before the port is made, and a port of this host without one is deleted.
     *
     * @param name the name of the port, which is unique
     * @param network the ID of its Neutron network
     * @param stated the address that the user has asked for, if any
     * @param port null until Neutron has made it
     */
    public record Claim(
            @JsonProperty("name") String name,
            @JsonProperty("network") String network,
            @JsonProperty("stated") @Nullable IpAddress stated,
            @JsonProperty("since") Instant since,
            @JsonProperty("port") @Nullable Port port) {
        public Claim with(Port made) {
            return new Claim(name, network, stated, since, made);
        }
    }

    public record Port(
            @JsonProperty("id") String id,
            @JsonProperty("mac") Mac mac,
            @JsonProperty("address") IpAddress address) {
        public VethId vethId() {
            return VethId.ofNeutronPort(id);
        }
    }

    public NeutronState {
        networks = List.copyOf(networks);
        claims = List.copyOf(claims);
    }

    /** Returns nothing for a network of another type, and before Neutron has reported this one. */
    public Optional<NeutronNetwork> behind(Network network) {
        return networks.stream()
                .filter(known -> network.is(DriverConfig.Type.NEUTRON)
                        && known.reference()
                                .equals(requireNonNull(network.driverConfig()).parent()))
                .findFirst();
    }

    public Optional<Port> portOf(Network network, Endpoint endpoint) {
        return behind(network)
                .flatMap(known -> claims.stream()
                        .filter(claim -> claim.network().equals(known.id()))
                        .flatMap(claim -> Stream.ofNullable(claim.port()))
                        .filter(port -> endpoint.addresses().contains(port.address()))
                        .findFirst());
    }

    public Optional<Claim> claimNamed(String name) {
        return claims.stream().filter(claim -> claim.name().equals(name)).findFirst();
    }

    public NeutronState with(Claim added) {
        return new NeutronState(
                networks, Stream.concat(claims.stream(), Stream.of(added)).toList());
    }

    public NeutronState without(Predicate<Claim> unwanted) {
        return new NeutronState(
                networks, claims.stream().filter(unwanted.negate()).toList());
    }
}
