package dev.netmoor.policies.network;

import com.google.common.collect.Maps;
import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.policies.cluster.Blocks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What Docker must be told so that its networks are those of the policy file. */
public record Registrations(List<Policy.Declared> toCreate, List<Network> toRemove, List<Problem> problems) {
    /** The engine has netmoor's own networks and endpoints in it. */
    public static Registrations of(Inventory inventory, Engine engine) {
        Registrations due = new Registrations(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        Map<String, Policy.Declared> declared = Maps.uniqueIndex(
                Blocks.of(inventory, toldElsewhere -> {}).policy().networks(),
                each -> each.network().name());
        Set<String> stated = inventory.policy().networks().stream()
                .map(each -> each.network().name())
                .collect(Collectors.toSet());
        List<Network> registered = engine.networks().stream()
                .filter(network -> !network.id().startsWith(Overlay.UNREGISTERED))
                .toList();
        declared.values().stream()
                .filter(each -> registered.stream()
                                .noneMatch(network ->
                                        network.name().equals(each.network().name()))
                        && new Subnets(engine, inventory)
                                .rivalOf(each.network())
                                .isEmpty())
                .forEach(due.toCreate::add);
        for (Network network : registered.stream().filter(Network::isDeclared).toList()) {
            Policy.Declared wanted = declared.get(network.name());
            if (wanted == null && stated.contains(network.name())) {
                continue; // This host's part of it is in doubt.
            }
            if (wanted == null || !wanted.describes(network)) {
                due.retire(network, wanted, engine);
            } else if (inventory.engine().networks().stream()
                    .noneMatch(listed -> listed.id().equals(network.id()))) {
                due.problems.add(Cause.ofDeclared(wanted)
                        .pending(
                                ProblemCode.NETWORK_PENDING,
                                "Docker is still creating the network " + network.name(),
                                "if that lasts, see whether dockerd hangs"));
            }
        }
        return due;
    }

    private void retire(Network network, Policy.@Nullable Declared successor, Engine engine) {
        engine.containers().stream()
                .filter(container -> container.endpoints().stream()
                        .anyMatch(endpoint -> endpoint.networkId().equals(network.id())))
                .findFirst()
                .ifPresentOrElse(
                        user -> problems.add(
                                (successor == null ? Cause.ofNetwork(null, network) : Cause.ofDeclared(successor))
                                        .pending(
                                                ProblemCode.NETWORK_IN_USE,
                                                "the network " + network.name()
                                                        + (successor == null
                                                                ? " is no longer in the policy file"
                                                                : " must be made anew to change like that")
                                                        + ", but " + user.name() + " is on it",
                                                "stop or detach its containers; until then it stays as it is")),
                        () -> toRemove.add(network));
    }
}
