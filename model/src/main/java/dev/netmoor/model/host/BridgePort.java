package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * The host's end of a veth that connects a container to a bridge.
 *
 * @param container the ID of the container that has the other end, or {@link #NOBODY}
 */
public record BridgePort(
        @JsonProperty("name") String name,
        @JsonProperty("bridge") String bridge,
        @JsonProperty("container") String container) {
    /** The other end is in a namespace that belongs to no known running container. */
    public static final String NOBODY = "";

    public boolean isUnclaimed() {
        return container.equals(NOBODY);
    }
}
