/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.cli.render;

import org.jspecify.annotations.NullMarked;
