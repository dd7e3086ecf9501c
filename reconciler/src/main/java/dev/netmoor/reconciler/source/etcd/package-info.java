/** TODO say what this package holds. */
@NullMarked
package dev.netmoor.reconciler.source.etcd;

import org.jspecify.annotations.NullMarked;
