/** {@code publish}, {@code floating-ip} and {@code snat}. */
@NullMarked
package dev.netmoor.policies.ports;

import org.jspecify.annotations.NullMarked;
