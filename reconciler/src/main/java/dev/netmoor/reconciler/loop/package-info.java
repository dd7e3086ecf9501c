/**
 * The single writer. It takes updates from Docker, the policy file, etcd and the kernel, runs the policies, and applies
 * the plans.
 */
@NullMarked
package dev.netmoor.reconciler.loop;

import org.jspecify.annotations.NullMarked;
