/** Keeps the totals of flows in a database of their own, whose loss affects nothing else. */
@NullMarked
package dev.netmoor.store.flows;

import org.jspecify.annotations.NullMarked;
