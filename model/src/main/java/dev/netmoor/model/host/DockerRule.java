package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.stream.Stream;

/** One part of Docker's own firewall rules. Flushing the firewall removes it. */
public record DockerRule(
        @JsonProperty("family") Family family,
        @JsonProperty("part") Part part) {
    public enum Part {
        /** The rules for published ports and outbound NAT. */
        @JsonProperty("NAT")
        NAT,
        /** The rules that isolate networks from each other and from the outside. */
        @JsonProperty("ISOLATION")
        ISOLATION,
        /** The jump to DOCKER-USER. */
        @JsonProperty("USER_CHAIN")
        USER_CHAIN,
        /**
         * The raw rules that drop packets routed directly to a container are absent, as with
         * {@code --allow-direct-routing}. The constant records their absence because snapshots of the first release do
         * not have it.
         */
        @JsonProperty("OPEN_TO_DIRECT_ROUTING")
        OPEN_TO_DIRECT_ROUTING
    }

    /** Returns the parts that Docker installs with its default settings. */
    public static Stream<DockerRule> usualIn(Family family) {
        return Stream.of(Part.NAT, Part.ISOLATION, Part.USER_CHAIN).map(part -> new DockerRule(family, part));
    }
}
