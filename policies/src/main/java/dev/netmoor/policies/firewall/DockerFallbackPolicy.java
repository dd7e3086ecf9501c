package dev.netmoor.policies.firewall;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.networks.InternalIsolation;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.ports.PortGrants;
import dev.netmoor.policies.ports.PortOwners;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** {@code host.protect-docker-rules}: does the work of those of Docker's rules that are missing, until they are back. */
public record DockerFallbackPolicy(Topology topology, PortGrants grants, Provenance provenance) implements Policy {

    /** Earlier versions write no IPv6 rules unless they are told to, so those rules do not count as missing. */
    private static final int FIRST_WITH_IPV6_RULES = 27;

    public static void select(Topology topology, PortGrants grants, Selection selection) {
        String place = topology.inventory().policy().host().protectDockerRules();
        if (place != null) {
            selection.addForHost(new DockerFallbackPolicy(
                    topology, grants, Provenance.inPolicy(place, ProblemSource.Type.HOST, null)));
        }
    }

    public static boolean replaces(Inventory inventory, Family family, DockerRule.Part part) {
        return inventory.policy().host().protectDockerRules() != null
                && inventory.host().lacks(family, part)
                && (family == Family.IPV4 || inventory.docker().majorVersion() >= FIRST_WITH_IPV6_RULES);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (Family family : Family.values()) {
            if (replaces(topology.inventory(), family, DockerRule.Part.NAT)) {
                addMasquerade(family, output);
                addForwards(family, output);
            }
            if (replaces(topology.inventory(), family, DockerRule.Part.ISOLATION)) {
                addIsolation(family, output);
            }
        }
    }

    private void addMasquerade(Family family, PolicyOutput output) {
        for (Network network : networksInUse(family)) {
            output.report(rulesAreMissing());
            if (!network.internal()
                    && network.isMasqueradedBy(topology.inventory().docker(), family)) {
                network.subnets().stream()
                        .map(Network.Subnet::block)
                        .filter(block -> block.family() == family)
                        .forEach(block ->
                                output.addOnHost(new Masquerade(requireNonNull(network.bridge()), block), provenance));
            }
        }
    }

    private void addForwards(Family family, PolicyOutput output) {
        PortOwners<Forward> published = new PortOwners<>();
        grants.forwards().forEach(forward -> published.put(forward.rule().from(), forward));
        for (ResolvedContainer server : topology.localContainers()) {
            Provenance forServer = provenance.forContainer(server.name());
            server.dnatTarget(family)
                    .ifPresent(target -> server.dockerForwards().stream()
                            .filter(forward -> forward.target().equals(target.ip())
                                    && published.owners(List.of(forward.from())).isEmpty())
                            .forEach(forward -> {
                                output.addOnHost(forward, forServer);
                                DnatSupport.addLoopback(forward.from().address(), target, forServer, output);
                                DnatSupport.addReturnPath(server, target, forServer, output);
                            }));
        }
    }

    private void addIsolation(Family family, PolicyOutput output) {
        for (Network network : networksInUse(family)) {
            output.report(rulesAreMissing());
            InternalIsolation.isolateBridge(network, family, provenance, output);
        }
        if (family == Family.IPV4) {
            for (ResolvedContainer client : topology.localContainers()) {
                client.docker().dockerLinks().values().stream()
                        .flatMap(name -> topology.named(name).stream())
                        .forEach(server -> addDockerLink(client, server, output));
            }
        }
    }

    /** With icc off, Docker opens the exposed ports of the target of a {@code --link} on the default bridge. */
    private void addDockerLink(ResolvedContainer client, ResolvedContainer server, PolicyOutput output) {
        PeerPath.onSharedNetwork(client, server, Family.IPV4).ifPresent(path -> {
            EndpointAddress from = requireNonNull(path.from());
            if (!from.network().icc() && from.network().name().equals(Network.DEFAULT)) {
                for (Ports ports : server.docker().exposed()) {
                    output.addOnHost(
                            new IsolationException(from.ip(), path.address(), ports),
                            provenance.forContainer(client.name()));
                }
            }
        });
    }

    private List<Network> networksInUse(Family family) {
        return topology.localContainers().stream()
                .flatMap(container -> container.addresses(family).stream())
                .map(EndpointAddress::network)
                .filter(network -> network.bridge() != null && !network.isNetmoorNetwork())
                .distinct()
                .toList();
    }

    private Problem rulesAreMissing() {
        return provenance.notice(
                ProblemCode.DOCKER_RULES_MISSING,
                "Docker's firewall rules are gone, and netmoor's rules replace them",
                "restart dockerd when it suits you: until then it may fail to start containers with -p");
    }
}
