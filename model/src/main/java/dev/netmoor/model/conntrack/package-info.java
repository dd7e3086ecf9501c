/** Selects the conntrack entries that disagree with the NAT rules in force. */
@NullMarked
package dev.netmoor.model.conntrack;

import org.jspecify.annotations.NullMarked;
