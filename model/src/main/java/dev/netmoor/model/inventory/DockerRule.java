package dev.netmoor.model.inventory;

import dev.netmoor.model.net.Family;

/** A part of Docker's own firewall rules, which a flush takes away. */
public record DockerRule(Family family, Part part) {
    public enum Part {
        /** Published ports and outbound NAT. */
        NAT,
        /** What containers may reach, and be reached from. */
        ISOLATION,
        /** The jump to DOCKER-USER. */
        USER_CHAIN
    }
}
