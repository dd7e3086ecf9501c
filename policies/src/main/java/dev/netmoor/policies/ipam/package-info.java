/** Allocates subnets, IP addresses and MAC addresses. */
@NullMarked
package dev.netmoor.policies.ipam;

import org.jspecify.annotations.NullMarked;
