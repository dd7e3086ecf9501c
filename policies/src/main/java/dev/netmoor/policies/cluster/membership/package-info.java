/** This host's view of the records in etcd, and its claims on subnets and addresses. */
@NullMarked
package dev.netmoor.policies.cluster.membership;

import org.jspecify.annotations.NullMarked;
