/** Networks that span hosts: this host's tunnels, and the routes to each other node. */
@NullMarked
package dev.netmoor.policies.cluster;

import org.jspecify.annotations.NullMarked;
