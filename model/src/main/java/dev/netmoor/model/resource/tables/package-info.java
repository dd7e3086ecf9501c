/** netmoor's nftables tables, their rule groups, the sets that all features share, and the accept rule in iptables. */
@NullMarked
package dev.netmoor.model.resource.tables;

import org.jspecify.annotations.NullMarked;
