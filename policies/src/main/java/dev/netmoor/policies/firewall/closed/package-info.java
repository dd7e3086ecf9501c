/** {@code host.firewall}, which closes a direction for every container that has no rules of its own for it. */
@NullMarked
package dev.netmoor.policies.firewall.closed;

import org.jspecify.annotations.NullMarked;
