/** A cluster whose etcd, certificates and members netmoor manages itself. */
@NullMarked
package dev.netmoor.reconciler.cluster;

import org.jspecify.annotations.NullMarked;
