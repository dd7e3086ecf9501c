/** The daemon's side of netmoor-runtime. A call describes a container and waits for the loop; nothing here writes to the kernel. */
@NullMarked
package dev.netmoor.reconciler.runtime;

import org.jspecify.annotations.NullMarked;
