/** The desired state, which is the output of the policies. */
@NullMarked
package dev.netmoor.model.desired;

import org.jspecify.annotations.NullMarked;
