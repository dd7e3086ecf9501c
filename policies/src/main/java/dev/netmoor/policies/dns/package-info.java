/** {@code dns}, the host's hosts file, and the restriction of Docker's resolver. */
@NullMarked
package dev.netmoor.policies.dns;

import org.jspecify.annotations.NullMarked;
