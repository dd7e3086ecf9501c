/** Configures the kernel's WireGuard over generic netlink. */
@NullMarked
package dev.netmoor.actuators.wireguard;

import org.jspecify.annotations.NullMarked;
