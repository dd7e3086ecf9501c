/** Writes a host's state to a file and reads it back, for dry runs on another machine. */
@NullMarked
package dev.netmoor.reconciler.dryrun.snapshot;

import org.jspecify.annotations.NullMarked;
