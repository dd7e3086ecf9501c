/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.dryrun.compose;

import org.jspecify.annotations.NullMarked;
