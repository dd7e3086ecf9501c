/** The monotonic clock and the retry backoff. */
@NullMarked
package dev.netmoor.reconciler.time;

import org.jspecify.annotations.NullMarked;
