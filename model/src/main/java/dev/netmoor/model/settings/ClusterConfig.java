package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code cluster} section of the policy file.
 *
 * @param address the node's address, or a device that has it; null to use the device of the default route
 * @param grace how long a node that is down keeps its subnets
 * @param sharesNetworks whether the node offers its cluster networks to the others, and takes theirs
 * @param ignoredNetworks the networks of other nodes that this one does not take
 */
public record ClusterConfig(
        @JsonProperty("etcd") Etcd etcd,
        @JsonProperty("node") String node,
        @JsonProperty("address") @Nullable String address,
        @JsonProperty("grace") Duration grace,
        @JsonProperty("vxlanPort") int vxlanPort,
        @JsonProperty("wireguardPort") int wireguardPort,
        @JsonProperty("bgp") @Nullable Bgp bgp,
        @JsonProperty("place") String place,
        @JsonProperty("sharesNetworks") boolean sharesNetworks,
        @JsonProperty("ignoredNetworks") List<String> ignoredNetworks,
        @JsonProperty("aws") @Nullable Aws aws) {
    /**
     * Where the routes of {@code across: aws-vpc} go.
     *
     * @param routeTables empty for all tables of the VPC
     * @param networkInterface null to ask the instance metadata
     */
    public record Aws(
            @JsonProperty("routeTables") List<String> routeTables,
            @JsonProperty("interface") @Nullable String networkInterface) {
        public static final Aws AUTOMATIC = new Aws(List.of(), null);
    }

    /** The connection settings for etcd. Secrets stay in the files that the settings name. */
    public record Etcd(
            @JsonProperty("endpoints") List<String> endpoints,
            @JsonProperty("prefix") String prefix,
            @JsonProperty("ca") @Nullable String ca,
            @JsonProperty("certificate") @Nullable String certificate,
            @JsonProperty("key") @Nullable String key,
            @JsonProperty("user") @Nullable String user,
            @JsonProperty("passwordFile") @Nullable String passwordFile) {
        /** Returns these settings with one endpoint. */
        public Etcd at(String endpoint) {
            return new Etcd(List.of(endpoint), prefix, ca, certificate, key, user, passwordFile);
        }
    }

    /** The BGP settings from which BIRD is configured. */
    public record Bgp(
            @JsonProperty("as") long as,
            @JsonProperty("neighbors") List<Neighbor> neighbors,
            @JsonProperty("config") String config,
            @JsonProperty("socket") String socket) {}

    /** A BGP router to peer with. */
    public record Neighbor(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("as") long as) {}
}
