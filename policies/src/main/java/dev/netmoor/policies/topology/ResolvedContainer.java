package dev.netmoor.policies.topology;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * A container that runs or is about to, with its settings from all sources and the labels that count.
 *
 * @param keys those that it states, readably or not, but for those that the owner of its network namespace acts on
 */
public record ResolvedContainer(Container container, Settings settings, Set<Key> keys) {

    public ResolvedContainer(Container container, Settings settings) {
        this(container, settings, settings.keys());
    }

    public ResolvedContainer with(List<Endpoint> endpoints) {
        return endpoints.equals(container.endpoints())
                ? this
                : new ResolvedContainer(container.with(endpoints), settings, keys);
    }

    public Sandbox sandbox() {
        return Objects.requireNonNullElseGet(container.sandbox(), () -> Sandbox.unborn(container.id()));
    }

    public String name() {
        return container.name();
    }

    /** Whether it runs on another host. */
    public boolean isRemote() {
        return container.endpoints().stream().anyMatch(endpoint -> endpoint.stage() == Endpoint.Stage.REMOTE);
    }

    public boolean isHealthy() {
        return container.health() == Health.HEALTHY;
    }

    /** A container of {@code compose run} belongs to no service unless it is told to. */
    public Optional<String> service() {
        return (keys.contains(Key.SERVICE) ? settings : Settings.NONE)
                .first(Setting.Membership.class)
                .map(item -> item.setting().service())
                .or(() -> container.service().filter(own -> !container.isOneOff()));
    }

    /** Tells this run of the container from earlier and later ones. */
    public String run() {
        return container.id() + "@" + container.startedAt();
    }

    public Provenance cause(SourcedSetting<?> item) {
        return Provenance.ofSetting(name(), item);
    }

    /** The first statement of the key, if it has any. */
    public Optional<Provenance> cause(Key key) {
        return Provenance.ofSetting(name(), key, settings);
    }

    /** The problem with a setting that needs a network namespace of the container's own, if it has none. */
    public Optional<Problem> lacksOwnNetwork(Provenance cause) {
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
