/** netmoor's own networks, and the obstacles on Docker's. */
@NullMarked
package dev.netmoor.policies.networks;

import org.jspecify.annotations.NullMarked;
