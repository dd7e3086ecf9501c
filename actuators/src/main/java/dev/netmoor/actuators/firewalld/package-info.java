/** Binds devices to firewalld's zones, over D-Bus. */
@NullMarked
package dev.netmoor.actuators.firewalld;

import org.jspecify.annotations.NullMarked;
