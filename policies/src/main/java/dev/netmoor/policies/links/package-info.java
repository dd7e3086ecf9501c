/** {@code links}, {@code docker-links} and {@code localhost}. */
@NullMarked
package dev.netmoor.policies.links;

import org.jspecify.annotations.NullMarked;
