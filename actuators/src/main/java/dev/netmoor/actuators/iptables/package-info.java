/**
 * Docker's own firewall: our one rule in each of its iptables chains, legacy or nft, and a reading of the tables of its
 * nftables back end. No chain or table is ever made here.
 */
@NullMarked
package dev.netmoor.actuators.iptables;

import org.jspecify.annotations.NullMarked;
