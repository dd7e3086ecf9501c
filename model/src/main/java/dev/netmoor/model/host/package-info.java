/** What the kernel reports about the host: devices, routes, bridge ports and Docker's firewall rules. */
@NullMarked
package dev.netmoor.model.host;

import org.jspecify.annotations.NullMarked;
