/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.sync;

import org.jspecify.annotations.NullMarked;
