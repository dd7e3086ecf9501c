/** The records that the nodes of a cluster share through etcd. */
@NullMarked
package dev.netmoor.model.cluster;

import org.jspecify.annotations.NullMarked;
