/** Keeps a port in OpenStack's Neutron for each container on a network with {@code type: neutron}. */
@NullMarked
package dev.netmoor.reconciler.cloud.neutron;

import org.jspecify.annotations.NullMarked;
