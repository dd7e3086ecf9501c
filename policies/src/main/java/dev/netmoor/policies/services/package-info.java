/** {@code services}: virtual IPs and load balancing. */
@NullMarked
package dev.netmoor.policies.services;

import org.jspecify.annotations.NullMarked;
