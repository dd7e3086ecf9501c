package dev.netmoor.policies.network;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Registry;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.settings.Policy;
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

/** Lays the policy file's networks and the {@link Registry} over what Docker last said. */
public final class Overlay {
    /** How the ID of a network starts that the policy file has and Docker has not. */
    public static final String UNREGISTERED = "policy:";

    private final Inventory inventory;
    private final Registry registry;
    private final Consumer<Problem> problems;

    private Overlay(Inventory inventory, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.registry = inventory.registry();
        this.problems = problems;
    }

    public static Engine of(Inventory inventory, Consumer<Problem> problems) {
        Overlay overlay = new Overlay(inventory, problems);
        List<Network> networks = overlay.networks();
        Set<String> own =
                networks.stream().filter(Network::isOwn).map(Network::id).collect(Collectors.toSet());
        return own.isEmpty()
                ? inventory.engine().with(networks)
                : new Engine(inventory.engine().version(), overlay.containers(own), networks);
    }

    private List<Network> networks() {
        Map<String, Network> byId = new LinkedHashMap<>();
        inventory.engine().networks().forEach(network -> byId.put(network.id(), network));
        for (Registry.Entry entry : registry.networks()) {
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

    private void declare(Policy.Declared declared, Map<String, Network> byId) {
        Network wanted = declared.network();
        Cause cause = Cause.ofDeclared(declared);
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
                new Subnets(inventory.engine().with(List.copyOf(byId.values())), inventory).rivalOf(wanted);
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
        registry.arrivals().forEach(arrival -> told.put(arrival.endpoint().id(), arrival.endpoint()));
        Map<String, Container> byId = new HashMap<>();
        Set<String> shown = new HashSet<>();
        for (Container container : inventory.engine().containers()) {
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
        for (Registry.Arrival arrival : registry.arrivals()) {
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
