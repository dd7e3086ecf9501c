/** Differences between lists, and a cache of pure computations. */
@NullMarked
package dev.netmoor.model.collect;

import org.jspecify.annotations.NullMarked;
