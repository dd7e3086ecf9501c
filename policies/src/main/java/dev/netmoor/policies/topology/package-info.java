/** The immutable view of containers, networks and services that every later stage reads. */
@NullMarked
package dev.netmoor.policies.topology;

import org.jspecify.annotations.NullMarked;
