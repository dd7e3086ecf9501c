package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.stream.Stream;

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
        USER_CHAIN,
        /**
         * The absence of the raw rules that drop what is routed straight to a container, as with {@code
         * --allow-direct-routing}. The snapshots of the first release lack it, so it is this way round.
         */
        @JsonProperty("OPEN_TO_DIRECT_ROUTING")
        OPEN_TO_DIRECT_ROUTING
    }

    /** The parts that Docker has with its default settings. */
    public static Stream<DockerRule> usualIn(Family family) {
        return Stream.of(Part.NAT, Part.ISOLATION, Part.USER_CHAIN).map(part -> new DockerRule(family, part));
    }
}
