package dev.netmoor.policies.firewall;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.ports.PortOwners;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** {@code host.protect-docker-rules}: does the work of whichever of Docker's rules are missing, for as long as they are. */
public record DockerFallbackPolicy(Topology topology, PolicyOutput output) {
    /** Before it, Docker left IPv6 alone unless told otherwise, so those rules are not missed. */
    private static final int FIRST_WITH_IPV6_RULES = 27;

    public void wish() {
        String place = topology.inventory().policy().host().protectDockerRules();
        if (place == null) {
            return;
        }
        Provenance cause = Provenance.inPolicy(place, ProblemSource.Type.HOST, null);
        for (Family family : Family.values()) {
            if (standsIn(topology.inventory(), family, DockerRule.Part.NAT)) {
                translate(family, cause);
            }
            if (standsIn(topology.inventory(), family, DockerRule.Part.ISOLATION)) {
                isolate(family, cause);
            }
        }
    }

    public static boolean standsIn(Inventory inventory, Family family, DockerRule.Part part) {
        return inventory.policy().host().protectDockerRules() != null
                && inventory.host().lacks(family, part)
                && (family == Family.IPV4 || inventory.docker().majorVersion() >= FIRST_WITH_IPV6_RULES);
    }

    private void translate(Family family, Provenance cause) {
        for (Network network : networksInUse(family)) {
            announce(cause);
            if (!network.internal()
                    && network.isMasqueradedBy(topology.inventory().docker(), family)) {
                network.subnets().stream()
                        .map(Network.Subnet::block)
                        .filter(block -> block.family() == family)
                        .forEach(block ->
                                output.add(Scope.HOST, new Masquerade(requireNonNull(network.bridge()), block), cause));
            }
        }
        DnatSupport forwarding = new DnatSupport(topology, output);
        PortOwners<PortForward> ours = new PortOwners<>();
        output.onHost(PortForward.class).forEach(forward -> ours.put(forward.from(), forward));
        for (ResolvedContainer member : topology.localContainers()) {
            Provenance forMember = cause.forContainer(member.name());
            topology.dnatTarget(member, family)
                    .ifPresent(seat -> topology.inventory().docker().dockerForwards(member.container()).stream()
                            .filter(forward -> forward.target().equals(seat.address())
                                    && ours.owners(List.of(forward.from())).isEmpty())
                            .forEach(forward -> {
                                forwarding.want(forward, seat, forMember);
                                forwarding.wantWayBack(member, seat, forMember);
                            }));
        }
    }

    private void isolate(Family family, Provenance cause) {
        for (Network network : networksInUse(family)) {
            announce(cause);
            IsolationRule.around(network.internal(), network.icc(), requireNonNull(network.bridge()), family)
                    .forEach(fence -> output.add(Scope.HOST, fence, cause));
        }
        if (family == Family.IPV4) {
            topology.localContainers().forEach(member -> keepPlainLinks(member, cause.forContainer(member.name())));
        }
    }

    /** With icc off, Docker opens the exposed ports of a {@code --link}'s target on the default bridge. */
    private void keepPlainLinks(ResolvedContainer asker, Provenance cause) {
        for (String name : asker.container().dockerLinks().values()) {
            topology.named(name)
                    .ifPresent(peer -> PeerPath.onSharedNetwork(asker, peer, Family.IPV4, topology)
                            .ifPresent(way -> {
                                Topology.EndpointAddress from = requireNonNull(way.from());
                                if (!from.network().icc()
                                        && from.network().name().equals(Network.DEFAULT)) {
                                    peer.container()
                                            .exposed()
                                            .forEach(ports -> output.add(
                                                    Scope.HOST,
                                                    new IsolationException(from.address(), way.address(), ports),
                                                    cause));
                                }
                            }));
        }
    }

    private List<Network> networksInUse(Family family) {
        return topology.localContainers().stream()
                .flatMap(member -> topology.addresses(member, family).stream())
                .map(Topology.EndpointAddress::network)
                .filter(network -> network.bridge() != null && !network.isNetmoorNetwork())
                .distinct()
                .toList();
    }

    private void announce(Provenance cause) {
        output.report(cause.notice(
                ProblemCode.DOCKER_RULES_MISSING,
                "Docker's firewall rules are gone, and netmoor stands in for them",
                "restart dockerd when it suits you: until then it may fail to start containers with -p"));
    }
}
