/** Resources for networks that span hosts: tunnels, FDB entries and WireGuard peers. */
@NullMarked
package dev.netmoor.model.resource.cluster;

import org.jspecify.annotations.NullMarked;
