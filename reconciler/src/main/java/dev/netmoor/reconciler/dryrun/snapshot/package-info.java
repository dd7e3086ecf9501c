/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.dryrun.snapshot;

import org.jspecify.annotations.NullMarked;
