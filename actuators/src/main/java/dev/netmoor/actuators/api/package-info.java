/** The interfaces between the reconciler and the actuators. */
@NullMarked
package dev.netmoor.actuators.api;

import org.jspecify.annotations.NullMarked;
