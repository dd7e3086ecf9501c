/** Pure planners, shared by the loop and the dry run. They turn desired and observed state into planned actions. */
@NullMarked
package dev.netmoor.reconciler.plan;

import org.jspecify.annotations.NullMarked;
