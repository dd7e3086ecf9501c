/** Reads and writes sysctls. */
@NullMarked
package dev.netmoor.actuators.sysctl;

import org.jspecify.annotations.NullMarked;
