package dev.netmoor.policies;

import dev.netmoor.policies.links.Links;
import dev.netmoor.policies.ports.FloatingIps;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.ports.PortGrants;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.services.Balancers;
import dev.netmoor.policies.topology.Topology;
import java.util.stream.Stream;

/**
 * What the first two stages decided, from which each policy takes the part that it needs.
 *
 * @param daemonRuns false for a single pass, after which no process stays to answer DNS queries
 */
record PolicyInput(TopologyResolver.Resolution resolution, Allocations allocations, boolean daemonRuns) {

    Topology topology() {
        return resolution.topology();
    }

    Links links() {
        return allocations.links();
    }

    FloatingIps floatingIps() {
        return allocations.floatingIps();
    }

    PortGrants ports() {
        return allocations.ports();
    }

    /** Returns the ports that netmoor publishes, for containers and for services. */
    Stream<Forward> forwards() {
        return Stream.concat(ports().forwards(), balancers().forwards().stream());
    }

    Balancers balancers() {
        return allocations.balancers();
    }
}
