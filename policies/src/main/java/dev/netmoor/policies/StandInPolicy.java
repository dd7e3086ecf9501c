package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.ProblemSource;
import dev.netmoor.model.inventory.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.Masquerade;
import dev.netmoor.model.resource.Passage;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Scope;
import java.util.List;

/** {@code host.protect-docker-rules}: does the work of whichever of Docker's rules are missing, for as long as they are. */
record StandInPolicy(Roster roster, Wishes wishes) {
    /** Before it, Docker left IPv6 alone unless told otherwise, so those rules are not missed. */
    private static final int FIRST_WITH_IPV6_RULES = 27;

    void wish() {
        String place = roster.inventory().policy().host().protectDockerRules();
        if (place == null) {
            return;
        }
        Cause cause = Cause.inPolicy(place, ProblemSource.Type.HOST, null);
        for (Family family : Family.values()) {
            if (standsIn(roster.inventory(), family, DockerRule.Part.NAT)) {
                translate(family, cause);
            }
            if (standsIn(roster.inventory(), family, DockerRule.Part.ISOLATION)) {
                isolate(family, cause);
            }
        }
    }

    static boolean standsIn(Inventory inventory, Family family, DockerRule.Part part) {
        return inventory.policy().host().protectDockerRules() != null
                && inventory.host().lacks(family, part)
                && (family == Family.IPV4 || inventory.engine().majorVersion() >= FIRST_WITH_IPV6_RULES);
    }

    private void translate(Family family, Cause cause) {
        for (Network network : networksInUse(family)) {
            announce(cause);
            if (!network.internal()
                    && network.isMasqueradedBy(roster.inventory().engine(), family)) {
                network.subnets().stream()
                        .map(Network.Subnet::block)
                        .filter(block -> block.family() == family)
                        .forEach(block -> wishes.want(
                                Scope.HOST, new Masquerade(requireNonNull(network.bridge()), block), cause));
            }
        }
        Forwarding forwarding = new Forwarding(roster, wishes);
        PortBook<PortForward> ours = new PortBook<>();
        wishes.onHost(PortForward.class).forEach(forward -> ours.put(forward.from(), forward));
        for (Member member : roster.members()) {
            Cause forMember = cause.forContainer(member.name());
            roster.frontSeat(member, family)
                    .ifPresent(seat -> roster.inventory().engine().dockerForwards(member.container()).stream()
                            .filter(forward -> forward.target().equals(seat.address())
                                    && ours.owners(List.of(forward.from())).isEmpty())
                            .forEach(forward -> {
                                forwarding.want(forward, seat, forMember);
                                forwarding.wantWayBack(member, seat, forMember);
                            }));
        }
    }

    private void isolate(Family family, Cause cause) {
        for (Network network : networksInUse(family)) {
            announce(cause);
            Fence.around(network.internal(), network.icc(), requireNonNull(network.bridge()), family)
                    .forEach(fence -> wishes.want(Scope.HOST, fence, cause));
        }
        if (family == Family.IPV4) {
            roster.members().forEach(member -> keepPlainLinks(member, cause.forContainer(member.name())));
        }
    }

    /** With icc off, Docker opens the exposed ports of a {@code --link}'s target on the default bridge. */
    private void keepPlainLinks(Member asker, Cause cause) {
        for (String name : asker.container().dockerLinks().values()) {
            roster.named(name)
                    .ifPresent(peer -> Way.onSharedNetwork(asker, peer, Family.IPV4, roster)
                            .ifPresent(way -> {
                                Roster.Seat from = requireNonNull(way.from());
                                if (!from.network().icc()
                                        && from.network().name().equals(Network.DEFAULT)) {
                                    peer.container()
                                            .exposed()
                                            .forEach(ports -> wishes.want(
                                                    Scope.HOST,
                                                    new Passage(from.address(), way.address(), ports),
                                                    cause));
                                }
                            }));
        }
    }

    private List<Network> networksInUse(Family family) {
        return roster.members().stream()
                .flatMap(member -> roster.seats(member, family).stream())
                .map(Roster.Seat::network)
                .filter(network -> network.bridge() != null && !network.isOwn())
                .distinct()
                .toList();
    }

    private void announce(Cause cause) {
        wishes.report(cause.notice(
                ProblemCode.DOCKER_RULES_MISSING,
                "Docker's firewall rules are gone, and netmoor stands in for them",
                "restart dockerd when it suits you: until then it may fail to start containers with -p"));
    }
}
