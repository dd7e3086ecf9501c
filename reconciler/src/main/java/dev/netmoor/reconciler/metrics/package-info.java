/** The daemon's Prometheus metrics. */
@NullMarked
package dev.netmoor.reconciler.metrics;

import org.jspecify.annotations.NullMarked;
