/** Simulates another policy or a Compose project on a snapshot or an empty host. */
@NullMarked
package dev.netmoor.reconciler.dryrun.compose;

import org.jspecify.annotations.NullMarked;
