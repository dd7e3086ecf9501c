package dev.netmoor.model.settings;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The parsed policy file. */
public record PolicyFile(
        @JsonProperty("trustImageLabels") boolean trustImageLabels,
        @JsonProperty("containers") List<Rule> containers,
        @JsonProperty("host") Host host,
        @JsonProperty("services") List<Balancer> services,
        @JsonProperty("templates") List<Template> templates,
        @JsonProperty("networks") List<DeclaredNetwork> networks,
        @JsonProperty("pools") List<Pool> pools,
        @JsonProperty("cluster") @Nullable ClusterConfig cluster,
        @JsonProperty("lists") List<NamedList> lists,
        @JsonProperty("floatingIps") List<FloatingIpPool> floatingIpPools,
        @JsonProperty("openstack") @Nullable OpenStack openStack) {
    public static final PolicyFile EMPTY = new PolicyFile(
            false,
            List.of(),
            new Host(Settings.NONE, null, null, null, null, null, false),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            null,
            List.of(),
            List.of(),
            null);

    private static final List<Pool> DEFAULT_POOLS =
            List.of(new Pool(Cidr.parse("10.109.0.0/16"), 24), new Pool(Cidr.parse("fd6e:6d6f:6f72::/48"), 64));

    public PolicyFile {
        containers = List.copyOf(containers);
        services = List.copyOf(services);
        templates = List.copyOf(templates);
        networks = List.copyOf(networks);
        pools = List.copyOf(pools);
        lists = List.copyOf(lists);
        floatingIpPools = List.copyOf(floatingIpPools);
    }

    public PolicyFile withTemplates(List<Template> others) {
        return new PolicyFile(
                trustImageLabels,
                containers,
                host,
                services,
                others,
                networks,
                pools,
                cluster,
                lists,
                floatingIpPools,
                openStack);
    }

    public PolicyFile withNetworks(List<DeclaredNetwork> others) {
        return new PolicyFile(
                trustImageLabels,
                containers,
                host,
                services,
                templates,
                others,
                pools,
                cluster,
                lists,
                floatingIpPools,
                openStack);
    }

    public Optional<NamedList> listNamed(String name) {
        return lists.stream().filter(list -> list.name().equals(name)).findFirst();
    }

    public Optional<FloatingIpPool> floatingIpPoolNamed(String name) {
        return floatingIpPools.stream().filter(pool -> pool.name().equals(name)).findFirst();
    }

    public List<Pool> poolsOf(Family family) {
        List<Pool> stated =
                pools.stream().filter(pool -> pool.base().family() == family).toList();
        return stated.isEmpty()
                ? DEFAULT_POOLS.stream()
                        .filter(pool -> pool.base().family() == family)
                        .toList()
                : stated;
    }

    /**
     * The {@code openstack} section. The credentials stay in clouds.yaml.
     *
     * @param host the name by which Neutron knows this host's agent, or null for the host name
     */
    public record OpenStack(
            @JsonProperty("cloud") String cloud,
            @JsonProperty("host") @Nullable String host) {}

    /** A block to allocate subnets from, and the prefix length of those subnets. */
    public record Pool(
            @JsonProperty("base") Cidr base,
            @JsonProperty("size") int size) {}

    /** A network in the policy file. It always has IPv4. A family without a stated subnet gets one from the pools. */
    public record DeclaredNetwork(
            @JsonProperty("network") Network network,
            @JsonProperty("ipv6") boolean ipv6,
            @JsonProperty("place") String place) {
        public boolean statesAllSubnets() {
            return network.has(Family.IPV4) && network.has(Family.IPV6) == ipv6;
        }

        /** Returns whether the existing network differs only in options that can change while containers run. */
        public boolean describes(Network present) {
            DriverConfig desired = requireNonNull(network.driverConfig());
            DriverConfig existing = requireNonNull(present.driverConfig());
            Set<Network.Subnet> stated = present.subnets().stream()
                    .filter(subnet -> network.has(subnet.block().family()))
                    .collect(Collectors.toSet());
            return desired.type() == existing.type()
                    && Objects.equals(desired.parent(), existing.parent())
                    && desired.layer3() == existing.layer3()
                    && network.letsAddressesMove() == present.letsAddressesMove()
                    && (network.span() == null
                            ? present.span() == null
                            : present.span() != null
                                    && network.reach().equals(present.reach())
                                    && network.ownBlocks().equals(present.ownBlocks()))
                    && network.internal() == present.internal()
                    && ipv6 == present.has(Family.IPV6)
                    && stated.equals(Set.copyOf(network.subnets()));
        }
    }

    /**
     * The {@code host} section of the policy file. A feature that is off is null.
     *
     * @param protectDockerRules the place in the file that turns the feature on
     * @param closedInbound the place in the file that says {@code inbound: closed}; {@code closedOutbound} is alike
     */
    public record Host(
            @JsonProperty("settings") Settings settings,
            @JsonProperty("protectDockerRules") @Nullable String protectDockerRules,
            @JsonProperty("hostsFile") @Nullable HostsFile hostsFile,
            @JsonProperty("dns") @Nullable NameServer dns,
            @JsonProperty("closedInbound") @Nullable String closedInbound,
            @JsonProperty("closedOutbound") @Nullable String closedOutbound,
            @JsonProperty("flowsOff") boolean flowsOff) {

        /** Returns the setting that closes this direction by default, if one does. */
        public Optional<String> placeThatCloses(Direction direction) {
            return Optional.ofNullable(direction == Direction.INBOUND ? closedInbound : closedOutbound);
        }

        public boolean closesAny() {
            return closedInbound != null || closedOutbound != null;
        }

        public boolean recordsFlows() {
            return !flowsOff;
        }

        public String domain() {
            return dns == null ? NameServer.USUAL_DOMAIN : dns.domain();
        }
    }

    public record HostsFile(
            @JsonProperty("path") String path,
            @JsonProperty("place") String place) {}

    /** The DNS listener at which the host can look up its containers. */
    public record NameServer(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("port") int port,
            @JsonProperty("domain") String domain,
            @JsonProperty("place") String place) {
        public static final String USUAL_DOMAIN = "netmoor.internal";
    }

    /** Settings for the containers that meet every condition. */
    public record Rule(
            @JsonProperty("match") List<Condition> match,
            @JsonProperty("settings") Settings settings) {
        public Rule {
            match = List.copyOf(match);
        }
    }

    /**
     * One line of a rule's {@code match}.
     *
     * @param label the label's key if the field is a label, and otherwise null
     */
    public record Condition(
            @JsonProperty("field") Field field,
            @JsonProperty("label") @Nullable String label,
            @JsonProperty("value") Glob value) {}

    public enum Field {
        @JsonProperty("NAME")
        NAME("name"),
        @JsonProperty("SERVICE")
        SERVICE("service"),
        @JsonProperty("PROJECT")
        PROJECT("project"),
        @JsonProperty("IMAGE")
        IMAGE("image"),
        @JsonProperty("LABEL")
        LABEL("label");

        private final String wireName;

        Field(String wireName) {
            this.wireName = wireName;
        }

        /** Returns the field's key under {@code match} in the policy file. */
        @Override
        public String toString() {
            return wireName;
        }
    }
}
