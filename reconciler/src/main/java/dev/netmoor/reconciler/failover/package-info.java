/** What a node does when it loses etcd or its direct path to another node. */
@NullMarked
package dev.netmoor.reconciler.failover;

import org.jspecify.annotations.NullMarked;
