package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.util.List;

/**
 * A service of the policy file.
 *
 * @param service a peer's name
 * @param vips at most one of each family
 * @param ports those of the virtual IPs
 */
public record Balancer(
        @JsonProperty("service") String service,
        @JsonProperty("vips") List<IpAddress> vips,
        @JsonProperty("ports") List<Port> ports,
        @JsonProperty("publish") Settings publish,
        @JsonProperty("affinity") boolean affinity,
        @JsonProperty("place") String place) {
    /** A port of the virtual IPs, and the members' port that it leads to. */
    public record Port(
            @JsonProperty("protocol") Protocol protocol,
            @JsonProperty("front") int front,
            @JsonProperty("target") int target) {}

    public Balancer {
        vips = List.copyOf(vips);
        ports = List.copyOf(ports);
    }
}
