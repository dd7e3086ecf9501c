/** Allocates subnets and IP addresses. */
@NullMarked
package dev.netmoor.policies.ipam;

import org.jspecify.annotations.NullMarked;
