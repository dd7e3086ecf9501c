package dev.netmoor.policies.driver;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.cluster.membership.SubnetClaims;
import dev.netmoor.policies.ipam.Subnets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The networks that Docker must create and remove, so that it has those of the policy file. */
public record DockerNetworkDiff(
        List<PolicyFile.DeclaredNetwork> toCreate, List<Network> toRemove, List<Problem> problems) {
    /** The Docker state must include netmoor's own networks and endpoints */
    public static DockerNetworkDiff of(Inventory inventory, DockerState docker) {
        DockerNetworkDiff diff = new DockerNetworkDiff(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        SubnetClaims.Outcome subnets = SubnetClaims.of(inventory, reportedByPipeline -> {});
        Map<String, PolicyFile.DeclaredNetwork> declared = Maps.uniqueIndex(
                subnets.policy().networks(), each -> each.network().name());
        Set<String> stated = subnets.networkNames();
        List<Network> registered = docker.networks().stream()
                .filter(network -> !network.id().startsWith(Network.UNREGISTERED))
                .toList();
        declared.values().stream()
                .filter(each -> registered.stream()
                                .noneMatch(network ->
                                        network.name().equals(each.network().name()))
                        && new Subnets(docker, inventory)
                                .conflictOf(each.network())
                                .isEmpty())
                .forEach(diff.toCreate::add);
        for (Network network : registered.stream().filter(Network::isDeclared).toList()) {
            PolicyFile.DeclaredNetwork desired = declared.get(network.name());
            if (desired == null && stated.contains(network.name())) {
                continue; // This host's subnet of the network is not confirmed yet.
            }
            if (desired == null || !desired.describes(network)) {
                diff.retire(network, desired, docker);
            } else if (inventory.docker().networks().stream()
                    .noneMatch(listed -> listed.id().equals(network.id()))) {
                diff.problems.add(Provenance.ofDeclared(desired)
                        .pending(
                                ProblemCode.NETWORK_PENDING,
                                "Docker is still creating the network " + network.name(),
                                "if that lasts, see whether dockerd hangs"));
            }
        }
        return diff;
    }

    private void retire(Network network, PolicyFile.@Nullable DeclaredNetwork successor, DockerState docker) {
        docker.containers().stream()
                .filter(container -> container.endpoints().stream()
                        .anyMatch(endpoint -> endpoint.networkId().equals(network.id())))
                .findFirst()
                .ifPresentOrElse(
                        user -> problems.add((successor == null
                                        ? Provenance.ofNetwork(null, network)
                                        : Provenance.ofDeclared(successor))
                                .pending(
                                        ProblemCode.NETWORK_IN_USE,
                                        "the network " + network.name()
                                                + (successor == null
                                                        ? " is no longer declared"
                                                        : " must be re-created for that change")
                                                + ", but " + user.name() + " is on it",
                                        "stop or detach its containers; until then it stays as it is")),
                        () -> toRemove.add(network));
    }
}
