/**
 * The DNS server. Each container is served on a socket in its own network namespace, so the socket identifies the
 * client, no firewall blocks it, and nobody else can reach it. Vert.x cannot adopt such a socket, so this package uses
 * Netty directly.
 */
@NullMarked
package dev.netmoor.reconciler.dns;

import org.jspecify.annotations.NullMarked;
