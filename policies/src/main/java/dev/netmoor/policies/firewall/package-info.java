/** {@code allow}, {@code egress} and {@code protect-docker-rules}. */
@NullMarked
package dev.netmoor.policies.firewall;

import org.jspecify.annotations.NullMarked;
