package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.stream.Stream;

/** One part of a network's isolation. Published ports and isolation exceptions bypass every isolation rule. */
public record IsolationRule(
        @JsonProperty("bridge") String bridge,
        @JsonProperty("family") Family family,
        @JsonProperty("side") Side side) implements Resource {
    public enum Side {
        /** Drops new connections from outside. All other traffic bypasses the host's forwarding rules. */
        @JsonProperty("INWARD")
        INWARD("from the outside"),
        /** Drops traffic that leaves an internal network. */
        @JsonProperty("OUTWARD")
        OUTWARD("from reaching the outside"),
        /** Drops traffic between the containers of a network that has icc off. */
        @JsonProperty("WITHIN")
        WITHIN("from each other"),
        /** Drops packets from a routed container whose source is not its own address. */
        @JsonProperty("SOURCE")
        SOURCE("from using other addresses");

        private final String description;

        Side(String description) {
            this.description = description;
        }
    }

    /** Returns the isolation rules that a network needs on one of its devices. */
    public static List<IsolationRule> around(boolean internal, boolean icc, String device, Family family) {
        return Stream.of(Side.INWARD, Side.OUTWARD, Side.WITHIN)
                .filter(side -> side == Side.INWARD || (side == Side.OUTWARD ? internal : !icc))
                .map(side -> new IsolationRule(device, family, side))
                .toList();
    }

    @Override
    public Kind kind() {
        return Kind.ISOLATION_RULE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "fence containers on " + bridge + " " + side.description + " (" + family + ")";
    }
}
