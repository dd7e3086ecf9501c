/** Persists the inputs of the desired state and the original values that netmoor overwrote. */
@NullMarked
package dev.netmoor.store;

import org.jspecify.annotations.NullMarked;
