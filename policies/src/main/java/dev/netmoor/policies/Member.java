package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Health;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.Stated;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * A container that runs or is about to, with its settings from all sources and the labels that count.
 *
 * @param keys those that it states, readably or not, but for those that the owner of its network namespace acts on
 */
record Member(Container container, Settings settings, Set<Key> keys) {

    Member(Container container, Settings settings) {
        this(container, settings, settings.keys());
    }

    Member with(List<Endpoint> endpoints) {
        return endpoints.equals(container.endpoints()) ? this : new Member(container.with(endpoints), settings, keys);
    }

    Sandbox sandbox() {
        return Objects.requireNonNullElseGet(container.sandbox(), () -> Sandbox.unborn(container.id()));
    }

    String name() {
        return container.name();
    }

    /** Whether it runs on another host. */
    boolean isFar() {
        return container.endpoints().stream().anyMatch(endpoint -> endpoint.stage() == Endpoint.Stage.FAR);
    }

    boolean isHealthy() {
        return container.health() == Health.HEALTHY;
    }

    /** A container of {@code compose run} belongs to no service unless it is told to. */
    Optional<String> service() {
        return (keys.contains(Key.SERVICE) ? settings : Settings.NONE)
                .first(Setting.Membership.class)
                .map(item -> item.setting().service())
                .or(() -> container.service().filter(own -> !container.isOneOff()));
    }

    /** Tells this run of the container from earlier and later ones. */
    String run() {
        return container.id() + "@" + container.startedAt();
    }

    Cause cause(Stated<?> item) {
        return Cause.ofSetting(name(), item);
    }

    /** The first statement of the key, if it has any. */
    Optional<Cause> cause(Key key) {
        return Cause.ofSetting(name(), key, settings);
    }

    /** The problem with a setting that needs a network namespace of the container's own, if it has none. */
    Optional<Problem> lacksOwnNetwork(Cause cause) {
        return switch (container.networkMode()) {
            case OWN -> Optional.empty();
            case HOST ->
                Optional.of(cause.error(
                        ProblemCode.NAMESPACE_NOT_OWN,
                        "it uses the host's network",
                        "remove the setting, or run it without --network host"));
            case SHARED ->
                Optional.of(cause.error(
                        ProblemCode.NAMESPACE_NOT_OWN,
                        "it uses the network of another container",
                        "put the setting on that container"));
        };
    }
}
