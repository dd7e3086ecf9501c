/** Arithmetic on addresses: finds free blocks, and derives MAC addresses. */
@NullMarked
package dev.netmoor.policies.addresses;

import org.jspecify.annotations.NullMarked;
