/** {@code dns}, {@code hosts} and the other entries of hosts files, and the restriction of Docker's resolver. */
@NullMarked
package dev.netmoor.policies.dns;

import org.jspecify.annotations.NullMarked;
