/** Devices, addresses, sysctls and the isolation of networks. */
@NullMarked
package dev.netmoor.model.resource.networks;

import org.jspecify.annotations.NullMarked;
