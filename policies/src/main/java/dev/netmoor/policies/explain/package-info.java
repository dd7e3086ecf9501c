/** {@code netmoor why}: traces a connection over the resources that are desired or in the kernel. */
@NullMarked
package dev.netmoor.policies.explain;

import org.jspecify.annotations.NullMarked;
