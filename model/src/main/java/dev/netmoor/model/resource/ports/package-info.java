/** Resources for published ports, floating IPs and source NAT. */
@NullMarked
package dev.netmoor.model.resource.ports;

import org.jspecify.annotations.NullMarked;
