/** The connections that the kernel logs, and their totals. */
@NullMarked
package dev.netmoor.model.flows;

import org.jspecify.annotations.NullMarked;
