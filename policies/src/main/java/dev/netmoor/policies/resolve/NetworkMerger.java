package dev.netmoor.policies.resolve;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.ipam.Subnets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Merges the policy file's networks and the {@link DriverState} into what Docker last reported. */
public final class NetworkMerger {
    private final Inventory inventory;
    private final DriverState driverState;
    private final Consumer<Problem> problems;

    private NetworkMerger(Inventory inventory, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.driverState = inventory.driverState();
        this.problems = problems;
    }

    public static DockerState of(Inventory inventory, Consumer<Problem> problems) {
        NetworkMerger merger = new NetworkMerger(inventory, problems);
        List<Network> networks = merger.networks();
        Set<String> own = networks.stream()
                .filter(Network::isNetmoorNetwork)
                .map(Network::id)
                .collect(Collectors.toSet());
        return own.isEmpty()
                ? inventory.docker().with(networks)
                : inventory.docker().with(merger.containers(own), networks);
    }

    private List<Network> networks() {
        Map<String, Network> byId = new LinkedHashMap<>();
        inventory.docker().networks().forEach(network -> byId.put(network.id(), network));
        for (DriverState.DriverNetwork entry : driverState.networks()) {
            // Only the driver is told every gateway, and only Docker's list has the name.
            byId.compute(
                    entry.network().id(),
                    (id, listed) -> entry.deleted()
                            ? null
                            : listed == null
                                    ? entry.network()
                                    : listed.with(entry.network().subnets()));
        }
        inventory.policy().networks().forEach(declared -> declare(declared, byId));
        // Nothing is made for such a network until this host has its blocks.
        byId.values().removeIf(Network::isWholeClusterNetwork);
        return List.copyOf(byId.values());
    }

    private void declare(PolicyFile.DeclaredNetwork declared, Map<String, Network> byId) {
        Network desired = declared.network();
        Provenance provenance = Provenance.ofDeclared(declared);
        Optional<Network> present = byId.values().stream()
                .filter(network -> network.name().equals(desired.name()))
                .findFirst();
        if (present.isPresent()) {
            if (present.get().id().equals(desired.id())) {
                byId.put(desired.id(), desired);
            } else if (!present.get().isDeclared()) {
                problems.accept(provenance.error(
                        ProblemCode.NETWORK_CONFLICT,
                        "Docker has another network named " + desired.name(),
                        "remove that, or rename one of the two"));
            } else if (declared.describes(present.get())) {
                byId.put(
                        present.get().id(),
                        desired.identified(present.get().id())
                                .with(present.get().subnets()));
            }
            return;
        }
        Optional<String> conflict =
                new Subnets(inventory.docker().with(List.copyOf(byId.values())), inventory).conflictOf(desired);
        if (conflict.isPresent()) {
            problems.accept(provenance.error(
                    ProblemCode.SUBNET_CONFLICT, conflict.get(), "choose another, or leave subnets out"));
        } else if (declared.statesAllSubnets()) {
            byId.put(desired.id(), desired);
        } else {
            problems.accept(provenance.notice(
                    ProblemCode.NETWORK_PENDING,
                    "the network " + desired.name() + " gets its subnets when the daemon registers it with Docker",
                    "state subnets to have it sooner, and in a dry run"));
        }
    }

    private List<Container> containers(Set<String> ownNetworks) {
        Map<String, Endpoint> fromDriver = new HashMap<>();
        driverState
                .endpoints()
                .forEach(driverEndpoint ->
                        fromDriver.put(driverEndpoint.endpoint().id(), driverEndpoint.endpoint()));
        Map<String, Container> byId = new HashMap<>();
        Set<String> listed = new HashSet<>();
        for (Container container : inventory.docker().containers()) {
            List<Endpoint> endpoints = container.endpoints().stream()
                    .filter(endpoint -> container.isRunning() || !ownNetworks.contains(endpoint.networkId()))
                    .map(endpoint -> fromDriver.containsKey(endpoint.id())
                            ? atLatestStage(endpoint, fromDriver.get(endpoint.id()))
                            : endpoint)
                    .filter(endpoint -> endpoint.stage() != Endpoint.Stage.GONE)
                    .toList();
            endpoints.forEach(endpoint -> listed.add(endpoint.id()));
            byId.put(container.id(), container.with(endpoints));
        }
        for (DriverState.DriverEndpoint driverEndpoint : driverState.endpoints()) {
            Container inspected = driverEndpoint.container();
            if (inspected != null && !listed.contains(driverEndpoint.endpoint().id())) {
                Container container = Optional.ofNullable(byId.get(inspected.id()))
                        .filter(known -> isAsComplete(known, inspected))
                        .orElse(inspected);
                byId.put(
                        container.id(),
                        container.with(
                                Stream.concat(container.endpoints().stream(), Stream.of(driverEndpoint.endpoint()))
                                        .toList()));
            }
        }
        return List.copyOf(byId.values());
    }

    /**
     * The stored state of a stopped container may date from before it was renamed. If its start took Docker's lock before
     * netmoor could inspect it, the container is known only from Docker's list, which shows no ports yet.
     */
    private static boolean isAsComplete(Container known, Container inspected) {
        return known.name().equals(inspected.name()) && (hasPorts(known) || !hasPorts(inspected));
    }

    private static boolean hasPorts(Container container) {
        return !container.exposed().isEmpty() || !container.requestedPorts().isEmpty();
    }

    private static Endpoint atLatestStage(Endpoint listed, Endpoint fromDriver) {
        return fromDriver.stage().compareTo(Endpoint.Stage.PRESENT) > 0 ? listed.at(fromDriver.stage()) : listed;
    }
}
