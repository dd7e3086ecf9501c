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

/** Lays the policy file's networks and the {@link DriverState} over what Docker last said. */
public final class NetworkMerger {
    private final Inventory inventory;
    private final DriverState registry;
    private final Consumer<Problem> problems;

    private NetworkMerger(Inventory inventory, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.registry = inventory.driverState();
        this.problems = problems;
    }

    public static DockerState of(Inventory inventory, Consumer<Problem> problems) {
        NetworkMerger overlay = new NetworkMerger(inventory, problems);
        List<Network> networks = overlay.networks();
        Set<String> own = networks.stream()
                .filter(Network::isNetmoorNetwork)
                .map(Network::id)
                .collect(Collectors.toSet());
        return own.isEmpty()
                ? inventory.docker().with(networks)
                : new DockerState(inventory.docker().version(), overlay.containers(own), networks);
    }

    private List<Network> networks() {
        Map<String, Network> byId = new LinkedHashMap<>();
        inventory.docker().networks().forEach(network -> byId.put(network.id(), network));
        for (DriverState.DriverNetwork entry : registry.networks()) {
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
        return List.copyOf(byId.values());
    }

    private void declare(PolicyFile.DeclaredNetwork declared, Map<String, Network> byId) {
        Network wanted = declared.network();
        Provenance cause = Provenance.ofDeclared(declared);
        Optional<Network> present = byId.values().stream()
                .filter(network -> network.name().equals(wanted.name()))
                .findFirst();
        if (present.isPresent()) {
            if (!present.get().isDeclared()) {
                problems.accept(cause.error(
                        ProblemCode.NETWORK_CONFLICT,
                        "Docker has another network named " + wanted.name(),
                        "remove that, or rename one of the two"));
            } else if (declared.describes(present.get())) {
                byId.put(
                        present.get().id(),
                        wanted.identified(present.get().id()).with(present.get().subnets()));
            }
            return;
        }
        Optional<String> rival =
                new Subnets(inventory.docker().with(List.copyOf(byId.values())), inventory).rivalOf(wanted);
        if (rival.isPresent()) {
            problems.accept(
                    cause.error(ProblemCode.SUBNET_CONFLICT, rival.get(), "choose another, or leave subnets out"));
        } else if (declared.statesAllSubnets()) {
            byId.put(wanted.id(), wanted);
        } else {
            problems.accept(cause.notice(
                    ProblemCode.NETWORK_PENDING,
                    "the network " + wanted.name() + " gets its subnets when the daemon registers it with Docker",
                    "state subnets to have it sooner, and in a dry run"));
        }
    }

    private List<Container> containers(Set<String> ownNetworks) {
        Map<String, Endpoint> told = new HashMap<>();
        registry.endpoints().forEach(arrival -> told.put(arrival.endpoint().id(), arrival.endpoint()));
        Map<String, Container> byId = new HashMap<>();
        Set<String> shown = new HashSet<>();
        for (Container container : inventory.docker().containers()) {
            List<Endpoint> endpoints = container.endpoints().stream()
                    .filter(endpoint -> container.isRunning() || !ownNetworks.contains(endpoint.networkId()))
                    .map(endpoint -> told.containsKey(endpoint.id())
                            ? atLatestStage(endpoint, told.get(endpoint.id()))
                            : endpoint)
                    .filter(endpoint -> endpoint.stage() != Endpoint.Stage.GONE)
                    .toList();
            endpoints.forEach(endpoint -> shown.add(endpoint.id()));
            byId.put(container.id(), container.with(endpoints));
        }
        for (DriverState.DriverEndpoint arrival : registry.endpoints()) {
            Container learned = arrival.container();
            if (learned != null && !shown.contains(arrival.endpoint().id())) {
                Container container = Optional.ofNullable(byId.get(learned.id()))
                        .filter(known -> tellsAsMuch(known, learned))
                        .orElse(learned);
                byId.put(
                        container.id(),
                        container.with(Stream.concat(container.endpoints().stream(), Stream.of(arrival.endpoint()))
                                .toList()));
            }
        }
        return List.copyOf(byId.values());
    }

    /**
     * What is stored of a stopped container may be from before it was renamed. And if its start took Docker's lock
     * before it could be inspected, it is known only from the list, which shows no ports yet.
     */
    private static boolean tellsAsMuch(Container known, Container learned) {
        return known.name().equals(learned.name()) && (hasPorts(known) || !hasPorts(learned));
    }

    private static boolean hasPorts(Container container) {
        return !container.exposed().isEmpty() || !container.requestedPorts().isEmpty();
    }

    private static Endpoint atLatestStage(Endpoint shown, Endpoint told) {
        return told.stage().compareTo(Endpoint.Stage.PRESENT) > 0 ? shown.at(told.stage()) : shown;
    }
}
