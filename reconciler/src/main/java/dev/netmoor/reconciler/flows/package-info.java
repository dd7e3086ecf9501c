/** Records flows: it names the ends of each logged packet, and keeps bounded totals, off the loop's thread. */
@NullMarked
package dev.netmoor.reconciler.flows;

import org.jspecify.annotations.NullMarked;
