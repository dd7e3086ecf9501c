/** The exception by which an actuator reports a cause and a cure. */
@NullMarked
package dev.netmoor.actuators.error;

import org.jspecify.annotations.NullMarked;
