/** Reads the policy file, and reloads it when it changes. */
@NullMarked
package dev.netmoor.reconciler.source.policy;

import org.jspecify.annotations.NullMarked;
