package dev.netmoor.model.inventory;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;

/** A part of Docker's own firewall rules, which a flush takes away. */
public record DockerRule(
        @JsonProperty("family") Family family,
        @JsonProperty("part") Part part) {
    public enum Part {
        /** Published ports and outbound NAT. */
        @JsonProperty("NAT")
        NAT,
        /** What containers may reach, and be reached from. */
        @JsonProperty("ISOLATION")
        ISOLATION,
        /** The jump to DOCKER-USER. */
        @JsonProperty("USER_CHAIN")
        USER_CHAIN
    }
}
