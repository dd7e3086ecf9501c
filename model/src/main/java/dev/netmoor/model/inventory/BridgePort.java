package dev.netmoor.model.inventory;

/**
 * The host's end of a veth that joins a container to a bridge.
 *
 * @param container the ID of the container that has the other end, or {@link #NOBODY}
 */
public record BridgePort(String name, String bridge, String container) {
    /** The other end is in a namespace that no running container is known to have. */
    public static final String NOBODY = "";

    public boolean isUnclaimed() {
        return container.equals(NOBODY);
    }
}
