/**
 * netmoor as Docker's network and IPAM driver, over libnetwork's remote protocol. A call updates the driver state and
 * waits for the loop; nothing here writes to the kernel.
 */
@NullMarked
package dev.netmoor.reconciler.plugin;

import org.jspecify.annotations.NullMarked;
