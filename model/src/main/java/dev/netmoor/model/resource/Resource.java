package dev.netmoor.model.resource;

import dev.netmoor.model.net.IpAddress;
import java.util.List;

/**
 * An object that exists, or should exist, in one scope. Values are normalised, so two resources are equal exactly when
 * nothing has to change. {@code toString} gives one line for users, and contains no secrets.
 */
public interface Resource {
    Kind kind();

    /** Returns the kernel's key. A scope can hold only one resource of this kind with this key. */
    Object key();

    /** Returns false for a resource of ours that was found in a form that netmoor never writes. */
    default boolean intact() {
        return true;
    }

    /** Returns the container addresses that the resource applies to. It must not outlive those containers. */
    default List<IpAddress> containerAddresses() {
        return List.of();
    }
}
