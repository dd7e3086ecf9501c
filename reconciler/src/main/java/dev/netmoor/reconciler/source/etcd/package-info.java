/** The updates that the loop receives from etcd. */
@NullMarked
package dev.netmoor.reconciler.source.etcd;

import org.jspecify.annotations.NullMarked;
