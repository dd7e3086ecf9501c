/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.source.policy;

import org.jspecify.annotations.NullMarked;
