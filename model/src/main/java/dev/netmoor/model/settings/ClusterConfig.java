package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The section {@code cluster} of the policy file.
 *
 * @param address the host's address, or a device that has it; null for the default route's
 * @param grace how long a silent host keeps its subnets
 */
public record ClusterConfig(
        @JsonProperty("etcd") Etcd etcd,
        @JsonProperty("node") String node,
        @JsonProperty("address") @Nullable String address,
        @JsonProperty("grace") Duration grace,
        @JsonProperty("vxlanPort") int vxlanPort,
        @JsonProperty("wireguardPort") int wireguardPort,
        @JsonProperty("bgp") @Nullable Bgp bgp,
        @JsonProperty("place") String place) {
    /** How to reach etcd. Secrets stay in the files that it names. */
    public record Etcd(
            @JsonProperty("endpoints") List<String> endpoints,
            @JsonProperty("prefix") String prefix,
            @JsonProperty("ca") @Nullable String ca,
            @JsonProperty("certificate") @Nullable String certificate,
            @JsonProperty("key") @Nullable String key,
            @JsonProperty("user") @Nullable String user,
            @JsonProperty("passwordFile") @Nullable String passwordFile) {}

    /** How to drive BIRD. */
    public record Bgp(
            @JsonProperty("as") long as,
            @JsonProperty("neighbors") List<Neighbor> neighbors,
            @JsonProperty("config") String config,
            @JsonProperty("socket") String socket) {}

    /** A router. */
    public record Neighbor(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("as") long as) {}
}
