/** Reconciles objects that a cloud's API manages, with the same steps as the kernel's: read, plan and apply. */
@NullMarked
package dev.netmoor.reconciler.cloud;

import org.jspecify.annotations.NullMarked;
