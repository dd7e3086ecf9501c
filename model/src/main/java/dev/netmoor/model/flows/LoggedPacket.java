package dev.netmoor.model.flows;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import org.jspecify.annotations.Nullable;

/**
 * The first packet of a connection, after DNAT and before SNAT. It has no source port, so that the packets of one flow
 * are equal and can be counted together.
 *
 * @param direction the side of the firewall that dropped or audited it, or null if it was allowed
 */
public record LoggedPacket(
        Verdict verdict, @Nullable Direction direction, IpAddress source, IpAddress destination, FlowPort port) {}
