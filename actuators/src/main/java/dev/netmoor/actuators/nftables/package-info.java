/**
 * Manages netmoor's nftables tables. The fixed rules are in {@code .nft} files, and other resources are elements of
 * sets and maps. Writes go through libnftables, which compiles the rules. Reads go over netlink, which is much faster,
 * does not depend on nft's output format, and also works for rules that nft cannot print.
 */
@NullMarked
package dev.netmoor.actuators.nftables;

import org.jspecify.annotations.NullMarked;
