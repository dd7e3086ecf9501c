/** Reads, writes and watches the cluster records in etcd. */
@NullMarked
package dev.netmoor.store.etcd;

import org.jspecify.annotations.NullMarked;
