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
 * One of Docker's networks, or of the policy file's.
 *
 * @param bridge its bridge on the host, if it has one
 * @param driverConfig null unless netmoor is its driver
 * @param icc whether its containers may talk to each other
 * @param masqueraded the families in which Docker translates the source of its outbound traffic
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

    /** The prefix of the ID of a network that is in the policy file and that Docker does not have yet. */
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
        // The snapshots of the first release lack them.
        gatewayModes = Objects.requireNonNullElse(gatewayModes, GatewayModes.NAT);
    }

    /** With Docker's usual gateway modes. */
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

    /** An engine that is too old for the gateway mode "routed" masquerades in spite of it. */
    public boolean isMasqueradedBy(DockerState engine, Family family) {
        return masqueraded.contains(family)
                || (!gatewayModes.masqueradeOff()
                        && gatewayModes.in(family) == GatewayModes.Mode.ROUTED
                        && gatewayModes.in(family, engine) != GatewayModes.Mode.ROUTED);
    }

    /** Whether Docker's option to masquerade is on, even if the gateway modes leave nothing to masquerade. */
    public boolean hasMasqueradeOn() {
        return !masqueraded.isEmpty() || (gatewayModes.translated().isEmpty() && !gatewayModes.masqueradeOff());
    }

    public boolean isDeclared() {
        return driverConfig != null && name.equals(driverConfig.declared());
    }

    public boolean is(DriverConfig.Type type) {
        return driverConfig != null && driverConfig.type() == type;
    }

    /** Null unless it reaches across hosts. */
    public @Nullable ClusterSpan span() {
        return driverConfig == null ? null : driverConfig.span();
    }

    /** Whether an address of one host's can be used on another. Each host then has the whole subnet, and a range in it. */
    public boolean letsAddressesMove() {
        ClusterSpan span = span();
        return is(DriverConfig.Type.OVERLAY)
                || (is(DriverConfig.Type.ROUTED)
                        && span != null
                        && span.encapsulation() == ClusterSpan.Encapsulation.BGP);
    }

    /** This host's part of a shared network. */
    public List<Cidr> ownBlocks() {
        return letsAddressesMove() ? requireNonNull(driverConfig).ranges() : blocks();
    }

    /** Its addresses on all hosts. */
    public List<Cidr> reach() {
        ClusterSpan span = span();
        return span == null ? blocks() : span.subnets();
    }

    /** The address that a host has in its own block. */
    public static IpAddress gatewayOf(Cidr block) {
        return new Subnet(block, null).gatewayOrFirst();
    }

    /** Whether the host routes its traffic, as it does not that of macvlan or of Docker's overlay. */
    public boolean isRoutedByHost() {
        return bridge != null || is(DriverConfig.Type.ROUTED);
    }

    /** How problems and causes name it. */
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

    /** The length that a container has this address with. */
    public int prefixLengthOf(IpAddress address) {
        return subnetOf(address)
                .filter(subnet -> !(is(DriverConfig.Type.ROUTED)
                        && requireNonNull(driverConfig).ownAddresses()))
                .map(subnet -> subnet.block().length())
                .orElse(address.family().bits());
    }

    /** The gateway of a container that has this address. */
    public Optional<IpAddress> gatewayFor(IpAddress address) {
        if (is(DriverConfig.Type.ROUTED)) {
            return Optional.of(linkLocalGateway(address.family()));
        }
        return subnetOf(address).map(subnet -> isNetmoorNetwork() ? subnet.gatewayOrFirst() : subnet.gateway());
    }

    /** Each network has its own, so that a container can be on several. Clouds serve from above 169.254.128.0. */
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
}
