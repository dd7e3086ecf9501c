package dev.netmoor.policies.explain;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.topology.ResolvedContainer;

/**
 * What one setting, or one rule of Docker's or the kernel's, does with a connection.
 *
 * @param provenance the source of the resource that decides
 */
record Decision(boolean allows, Provenance provenance, String text) {
    private static final Provenance KERNEL = Provenance.of(null, "the kernel");

    static Decision ofDocker(boolean allows, String text) {
        return new Decision(allows, Provenance.DOCKER, text);
    }

    static Decision ofKernel(boolean allows, String text) {
        return new Decision(allows, KERNEL, text);
    }

    /** The kernel treats this container differently from what its settings say. */
    static Decision ofKernel(boolean allows, ResolvedContainer container, String text) {
        return new Decision(allows, KERNEL.forContainer(container.name()), text);
    }

    /** One of netmoor's networks blocks the connection. */
    static Decision ofNetwork(Network network, String text) {
        return new Decision(false, Provenance.ofNetwork(null, network), text);
    }

    static Decision of(Obstacle obstacle) {
        String text = obstacle.cause() + "; " + obstacle.cure();
        return obstacle.kind() == Obstacle.Kind.FORWARDING ? ofKernel(false, text) : ofDocker(false, text);
    }

    TraceResult.Reason toReason() {
        return new TraceResult.Reason(allows, provenance.container(), provenance.place(), text);
    }
}
