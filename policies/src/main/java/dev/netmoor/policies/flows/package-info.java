/** Relates recorded flows to a host's settings: what decides each, what a change would cut, and what cannot be seen. */
@NullMarked
package dev.netmoor.policies.flows;

import org.jspecify.annotations.NullMarked;
