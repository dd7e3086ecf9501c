/** {@code routes} and {@code neighbors}. */
@NullMarked
package dev.netmoor.policies.routes;

import org.jspecify.annotations.NullMarked;
