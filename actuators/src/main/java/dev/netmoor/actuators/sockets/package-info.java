/** Finds the ports on which the host's processes listen. */
@NullMarked
package dev.netmoor.actuators.sockets;

import org.jspecify.annotations.NullMarked;
