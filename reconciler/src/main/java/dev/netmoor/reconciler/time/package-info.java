/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.time;

import org.jspecify.annotations.NullMarked;
