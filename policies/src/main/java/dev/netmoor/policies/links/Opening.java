package dev.netmoor.policies.links;

import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Optional;

/** Ports of a server that a link or a {@code localhost} item needs to reach from one address of its client. */
public record Opening(
        EndpointAddress from, ResolvedContainer server, EndpointAddress to, List<Ports> ports, Provenance provenance) {

    /** Returns nothing for a path that does not lead from one network namespace of a container to another. */
    static Optional<Opening> along(PeerPath path, ResolvedContainer server, List<Ports> ports, Provenance provenance) {
        EndpointAddress from = path.from();
        EndpointAddress to = path.to();
        return from == null || to == null || from.equals(to)
                ? Optional.empty()
                : Optional.of(new Opening(from, server, to, ports, provenance));
    }

    boolean isWithinOneNetwork() {
        return from.network().equals(to.network());
    }

    /** Whether the connection is dropped unless netmoor makes an exception for it. */
    boolean isIsolated() {
        return !isWithinOneNetwork() || !from.network().icc();
    }
}
