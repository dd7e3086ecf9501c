/**
 * Manages netmoor's accept rule in Docker's iptables chains, legacy or nft, and reads the tables of Docker's nftables
 * back end. This package never creates a chain or a table.
 */
@NullMarked
package dev.netmoor.actuators.iptables;

import org.jspecify.annotations.NullMarked;
