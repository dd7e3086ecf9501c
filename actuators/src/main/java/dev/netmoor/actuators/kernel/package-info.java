/** Combines the actuators into the real kernel of the host and its containers. */
@NullMarked
package dev.netmoor.actuators.kernel;

import org.jspecify.annotations.NullMarked;
