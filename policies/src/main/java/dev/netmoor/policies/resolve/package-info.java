/** The first stage, which resolves an inventory into a topology. */
@NullMarked
package dev.netmoor.policies.resolve;

import org.jspecify.annotations.NullMarked;
