/** Executes the plans for Docker's networks and etcd's keys, which are outside the kernel. */
@NullMarked
package dev.netmoor.reconciler.sync;

import org.jspecify.annotations.NullMarked;
