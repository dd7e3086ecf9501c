/** Writes a policy file that allows the flows that were seen. */
@NullMarked
package dev.netmoor.policies.suggest;

import org.jspecify.annotations.NullMarked;
