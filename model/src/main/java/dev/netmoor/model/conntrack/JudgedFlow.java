package dev.netmoor.model.conntrack;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;

/**
 * A connection that the firewall has let through, as the firewall saw it: after DNAT and before SNAT.
 *
 * @param traffic its protocol and the server's port
 */
public record JudgedFlow(IpAddress client, IpAddress server, Traffic traffic) {}
