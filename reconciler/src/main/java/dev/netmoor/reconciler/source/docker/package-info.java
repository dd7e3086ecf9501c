/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.source.docker;

import org.jspecify.annotations.NullMarked;
