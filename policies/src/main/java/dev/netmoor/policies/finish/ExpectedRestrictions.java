package dev.netmoor.policies.finish;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells whether a container with a firewall is to be expected. Loading the firewall's rules would lose the race with its start. */
final class ExpectedFirewall {
    private ExpectedFirewall() {}

    /** Returns a provenance if a rule of the policy, or a label of a container that exists, states a firewall. */
    static Optional<Provenance> in(Inventory inventory) {
        boolean expected = inventory.policy().containers().stream()
                        .anyMatch(rule -> rule.settings().keys().stream().anyMatch(Key::filters))
                || inventory.docker().containers().stream()
                        .filter(container -> container.networkMode() != Container.NetworkMode.HOST)
                        .flatMap(container -> Stream.concat(
                                container.labels().keySet().stream(), container.imageLabels().keySet().stream()))
                        .anyMatch(ExpectedFirewall::isFirewallLabel);
        return expected ? Optional.of(Provenance.of(null, "a container with a firewall may start")) : Optional.empty();
    }

    private static boolean isFirewallLabel(String label) {
        return Stream.of(Key.ALLOW, Key.EGRESS, Key.DENY)
                .anyMatch(key -> key.label().equalsIgnoreCase(label));
    }
}
