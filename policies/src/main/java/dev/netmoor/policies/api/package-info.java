/** What a policy is, what it may write, and the cache of its results. */
@NullMarked
package dev.netmoor.policies.api;

import org.jspecify.annotations.NullMarked;
