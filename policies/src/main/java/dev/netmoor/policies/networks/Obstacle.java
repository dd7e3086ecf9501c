package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Marks;

/** Something on the host that stops a connection which netmoor's settings open, and that only the user can remove. */
public record Obstacle(Kind kind, String cause, String cure) {
    public enum Kind {
        FORWARDING,
        INTERNAL,
        DIRECT_ROUTING,
        MARK
    }

    static Obstacle forwardingIsOff(Family family) {
        return new Obstacle(
                Kind.FORWARDING,
                family + " forwarding is off",
                "run sysctl -w " + family.forwardingSysctl() + "=1, and keep that in /etc/sysctl.d");
    }

    static Obstacle isInternal(Network network, boolean within) {
        return new Obstacle(
                Kind.INTERNAL,
                "the network " + network.name() + " is internal" + (within ? " and has icc off" : "")
                        + ", and Docker's nftables back end makes no exception there",
                within ? "create it with icc on, or without --internal" : "connect both containers to one network");
    }

    static Obstacle noDirectRouting(Network network) {
        return new Obstacle(
                Kind.DIRECT_ROUTING,
                "Docker's nftables back end drops what is routed straight to a container on the network "
                        + network.name() + ", replies included",
                "restart dockerd with --allow-direct-routing");
    }

    static Obstacle markIsNotAccepted() {
        return new Obstacle(
                Kind.MARK,
                "Docker's nftables back end does not accept netmoor's mark",
                "restart dockerd with --bridge-accept-fwmark=0x%1$x/0x%1$x".formatted(Marks.FIREWALL_BIT));
    }
}
