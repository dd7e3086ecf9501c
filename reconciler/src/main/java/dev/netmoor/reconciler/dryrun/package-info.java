/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.dryrun;

import org.jspecify.annotations.NullMarked;
