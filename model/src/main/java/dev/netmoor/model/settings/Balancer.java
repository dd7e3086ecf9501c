package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.util.List;

/**
 * An entry in the services section of the policy file.
 *
 * @param service the name of the peer whose containers are the backends
 * @param vips the virtual IPs, at most one per family
 * @param ports the ports of the virtual IPs
 */
public record Balancer(
        @JsonProperty("service") String service,
        @JsonProperty("vips") List<IpAddress> vips,
        @JsonProperty("ports") List<Port> ports,
        @JsonProperty("publish") Settings publish,
        @JsonProperty("affinity") boolean affinity,
        @JsonProperty("place") String place) {
    /** A port of the virtual IPs, and the backend port that it is forwarded to. */
    public record Port(
            @JsonProperty("protocol") Protocol protocol,
            @JsonProperty("front") int front,
            @JsonProperty("target") int target) {}

    public Balancer {
        vips = List.copyOf(vips);
        ports = List.copyOf(ports);
    }
}
