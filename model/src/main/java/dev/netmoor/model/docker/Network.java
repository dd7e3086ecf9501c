package dev.netmoor.model.docker;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A network that exists in Docker or is declared in the policy file.
 *
 * @param bridge its bridge on the host, or null if it has none
 * @param driverConfig null unless netmoor is its driver
 * @param icc whether its containers may talk to each other
 * @param masqueraded the families in which Docker masquerades its outbound traffic
 */
public record Network(
        @JsonProperty("id") String id,
        @JsonProperty("name") String name,
        @JsonProperty("driver") String driver,
        @JsonProperty("bridge") @Nullable String bridge,
        @JsonProperty("internal") boolean internal,
        @JsonProperty("icc") boolean icc,
        @JsonProperty("masqueraded") List<Family> masqueraded,
        @JsonProperty("subnets") List<Subnet> subnets,
        @JsonProperty("fabric") @Nullable DriverConfig driverConfig,
        @JsonProperty("gatewayModes") GatewayModes gatewayModes) {
    /** The name of the default bridge network. */
    public static final String DEFAULT = "bridge";

    /** The ID prefix of a network that is declared in the policy file but does not exist in Docker yet. */
    public static final String UNREGISTERED = "policy:";

    public record Subnet(
            @JsonProperty("block") Cidr block,
            @JsonProperty("gateway") @Nullable IpAddress gateway) {
        public IpAddress gatewayOrFirst() {
            IpAddress base = block.network();
            return gateway != null ? gateway : new IpAddress(base.family(), base.high(), base.low() + 1);
        }
    }

    public Network {
        masqueraded = List.copyOf(masqueraded);
        subnets = List.copyOf(subnets);
        // Snapshots of the first release have no gateway modes.
        gatewayModes = Objects.requireNonNullElse(gatewayModes, GatewayModes.NAT);
    }

    /** Creates a network with Docker's default gateway modes. */
    public Network(
            String id,
            String name,
            String driver,
            @Nullable String bridge,
            boolean internal,
            boolean icc,
            List<Family> masqueraded,
            List<Subnet> subnets,
            @Nullable DriverConfig driverConfig) {
        this(id, name, driver, bridge, internal, icc, masqueraded, subnets, driverConfig, GatewayModes.NAT);
    }

    public boolean isNetmoorNetwork() {
        return driverConfig != null;
    }

    /** A Docker version that predates the gateway mode "routed" masquerades in spite of that mode. */
    public boolean isMasqueradedBy(DockerState docker, Family family) {
        return masqueraded.contains(family)
                || (!gatewayModes.masqueradeOff()
                        && gatewayModes.in(family) == GatewayModes.Mode.ROUTED
                        && gatewayModes.in(family, docker) != GatewayModes.Mode.ROUTED);
    }

    /** Returns whether Docker's masquerade option is on, even if the gateway modes leave nothing to masquerade. */
    public boolean hasMasqueradeOn() {
        return !masqueraded.isEmpty() || (gatewayModes.translated().isEmpty() && !gatewayModes.masqueradeOff());
    }

    public boolean isDeclared() {
        return driverConfig != null && name.equals(driverConfig.declared());
    }

    /** Returns whether a user has made this cluster network with Docker, which then has its whole subnets. */
    public boolean isWholeClusterNetwork() {
        return driverConfig != null && driverConfig.span() != null && driverConfig.declared() == null;
    }

    /** Returns the number of bytes that the tunnels of a cluster network add to each packet. */
    public int overhead() {
        ClusterSpan span = span();
        return (span == null ? 0 : span.encapsulation().overhead())
                + (isEncryptedOverlay() ? ClusterSpan.Encapsulation.VXLAN.overhead() : 0);
    }

    /** Returns whether the network's VXLAN packets travel inside WireGuard. */
    public boolean isEncryptedOverlay() {
        ClusterSpan span = span();
        return is(DriverConfig.Type.OVERLAY)
                && span != null
                && span.encapsulation() == ClusterSpan.Encapsulation.WIREGUARD;
    }

    public boolean is(DriverConfig.Type type) {
        return driverConfig != null && driverConfig.type() == type;
    }

    /** Returns null unless the network spans several nodes. */
    public @Nullable ClusterSpan span() {
        return driverConfig == null ? null : driverConfig.span();
    }

    /**
     * Returns whether an address can move between nodes. If so, each node has the whole subnet, and allocates from its
     * own range in it.
     */
    public boolean letsAddressesMove() {
        ClusterSpan span = span();
        return is(DriverConfig.Type.OVERLAY)
                || (is(DriverConfig.Type.ROUTED)
                        && span != null
                        && span.encapsulation() == ClusterSpan.Encapsulation.BGP);
    }

    /** Returns this node's blocks of a cluster network. */
    public List<Cidr> ownBlocks() {
        return letsAddressesMove() ? requireNonNull(driverConfig).ranges() : blocks();
    }

    /** Returns the network's subnets across all nodes. */
    public List<Cidr> reach() {
        ClusterSpan span = span();
        return span == null ? blocks() : span.subnets();
    }

    /** Returns the address that a node has in its own block. */
    public static IpAddress gatewayOf(Cidr block) {
        return new Subnet(block, null).gatewayOrFirst();
    }

    /** Returns whether the host routes the network's traffic. That is false for macvlan and Docker's overlay. */
    public boolean isRoutedByHost() {
        return bridge != null || is(DriverConfig.Type.ROUTED);
    }

    /** Returns the text by which problems and provenances refer to the network. */
    public String place() {
        return "network " + name;
    }

    public List<Cidr> blocks() {
        return subnets.stream().map(Subnet::block).toList();
    }

    public boolean has(Family family) {
        return subnets.stream().anyMatch(subnet -> subnet.block().family() == family);
    }

    public Optional<Subnet> subnetOf(IpAddress address) {
        return subnets.stream()
                .filter(subnet -> subnet.block().contains(address))
                .findFirst();
    }

    /** Returns the prefix length with which a container gets this address. */
    public int prefixLengthOf(IpAddress address) {
        return subnetOf(address)
                .filter(subnet -> !(is(DriverConfig.Type.ROUTED)
                        && requireNonNull(driverConfig).ownAddresses()))
                .map(subnet -> subnet.block().length())
                .orElse(address.family().bits());
    }

    /** Returns the gateway of a container that has this address. */
    public Optional<IpAddress> gatewayFor(IpAddress address) {
        if (is(DriverConfig.Type.ROUTED)) {
            return Optional.of(linkLocalGateway(address.family()));
        }
        return subnetOf(address).map(subnet -> isNetmoorNetwork() ? subnet.gatewayOrFirst() : subnet.gateway());
    }

    /**
     * Each network has its own link-local gateway, so that a container can join several. The address stays below
     * 169.254.128.0, because clouds run their services above that.
     */
    private IpAddress linkLocalGateway(Family family) {
        int number =
                256 + Integer.parseInt(Marks.digits(requireNonNull(driverConfig).device(id), 6), 16) % (127 * 256);
        return family == Family.IPV4
                ? new IpAddress(family, 0, 0xa9fe_0000L + number)
                : new IpAddress(family, 0xfe80L << 48, number);
    }

    public Network with(List<Subnet> others) {
        return new Network(id, name, driver, bridge, internal, icc, masqueraded, others, driverConfig, gatewayModes);
    }

    public Network with(DriverConfig other) {
        return new Network(id, name, driver, bridge, internal, icc, masqueraded, subnets, other, gatewayModes);
    }

    public Network identified(String otherId) {
        return new Network(
                otherId, name, driver, bridge, internal, icc, masqueraded, subnets, driverConfig, gatewayModes);
    }

    /** Whether the route tables of an AWS VPC carry its traffic between hosts. */
    public boolean isInVpc() {
        ClusterSpan span = span();
        return span != null && span.encapsulation() == ClusterSpan.Encapsulation.AWS_VPC;
    }
}
