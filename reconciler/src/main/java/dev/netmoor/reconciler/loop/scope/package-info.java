/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.loop.scope;

import org.jspecify.annotations.NullMarked;
