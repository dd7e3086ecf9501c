/** Plans a pass as the loop does, without applying it. */
@NullMarked
package dev.netmoor.reconciler.dryrun;

import org.jspecify.annotations.NullMarked;
