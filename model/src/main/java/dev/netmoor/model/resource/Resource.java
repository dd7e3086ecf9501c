package dev.netmoor.model.resource;

import dev.netmoor.model.net.IpAddress;
import java.util.List;

/**
 * Something that exists, or should, in one scope. Values are normalised, so two resources are equal exactly when
 * nothing has to change. {@code toString} is one line for people, and holds no secret.
 */
public interface Resource {
    Kind kind();

    /** The kernel's own key: a scope has room for one resource of this kind with this key. */
    Object key();

    /** False for something of ours that was found in a form that we would never write. */
    default boolean intact() {
        return true;
    }

    /** The containers' addresses that it gives access to or from. It must not outlive their owners. */
    default List<IpAddress> containerAddresses() {
        return List.of();
    }
}
