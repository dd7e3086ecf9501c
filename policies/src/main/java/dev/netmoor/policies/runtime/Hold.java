package dev.netmoor.policies.runtime;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.resolve.SettingSources;
import java.util.Set;

/** How far a container's start depends on netmoor. The runtime reads these names. */
public enum Hold {
    /** Nothing has to be in place before the container starts. */
    SKIP("skip"),
    /** Others may need the container's address. It starts even if the daemon does not answer. */
    OPTIONAL("optional"),
    /** The container has settings, and starts only if the daemon agrees. */
    REQUIRED("required");

    private final String wireName;

    Hold(String wireName) {
        this.wireName = wireName;
    }

    /**
     * Decides for a container that is about to start.
     *
     * @param networks the names of the networks that it will be on
     */
    public static Hold of(Container container, Set<String> networks, Inventory inventory, Desired desired) {
        if (hasSettings(container, inventory)) {
            return REQUIRED;
        }
        PeerIdentity identity = new PeerIdentity(container, Settings.NONE, networks);
        boolean isNamedByFirewall = desired.settings().values().stream()
                .flatMap(settings -> settings.items().stream())
                .anyMatch(item -> item.setting() instanceof Setting.FirewallItem rule && identity.mayBe(rule.peer()));
        // While dockerd is starting, the runtime is netmoor's only source.
        return isNamedByFirewall
                        || inventory.docker().unreachable()
                        || inventory.policy().host().closesAny()
                ? OPTIONAL
                : SKIP;
    }

    /** Returns whether a label, the policy file or a live command gives the container a setting. */
    public static boolean hasSettings(Container container, Inventory inventory) {
        return !SettingSources.settingsOf(container, inventory).isEmpty();
    }

    @Override
    public String toString() {
        return wireName;
    }
}
