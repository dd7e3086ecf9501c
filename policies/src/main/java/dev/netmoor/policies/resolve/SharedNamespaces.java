package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Moves the settings that concern a whole network namespace from the containers that share it to its owner. */
public final class SharedNamespaces {
    private static final Set<Key> NAMESPACE_KEYS =
            Stream.of(Key.values()).filter(SharedNamespaces::concernsNamespace).collect(Sets.toImmutableEnumSet());

    private SharedNamespaces() {}

    public static List<ResolvedContainer> moveSettingsToOwners(
            List<ResolvedContainer> containers, List<LiveChange> liveChanges, Consumer<Problem> problems) {
        if (containers.stream().noneMatch(SharedNamespaces::shares)) {
            return containers;
        }
        Map<String, ResolvedContainer> byId = new LinkedHashMap<>();
        containers.forEach(container -> byId.put(container.docker().id(), container));
        Map<String, String> idByName = Maps.transformValues(
                Maps.uniqueIndex(containers, ResolvedContainer::name),
                container -> container.docker().id());
        for (ResolvedContainer sharer :
                containers.stream().filter(SharedNamespaces::shares).toList()) {
            String named = requireNonNull(sharer.docker().networkOwner());
            ResolvedContainer owner = byId.get(idByName.getOrDefault(named, named));
            if (owner == null || sharer.docker().hasLostItsNetwork(owner.docker())) {
                problems.accept(lost(sharer, owner));
                byId.put(sharer.docker().id(), withoutNamespaceKeys(sharer));
            } else if (owner.hasOwnNamespace()) {
                byId.put(owner.docker().id(), withSettingsOf(sharer, owner, liveChanges));
                byId.put(sharer.docker().id(), withoutNamespaceKeys(sharer));
                Sets.intersection(NAMESPACE_KEYS, sharer.keys())
                        .forEach(key -> problems.accept(sharer.provenance(key)
                                .orElseThrow()
                                .notice(
                                        ProblemCode.NAMESPACE_SHARED,
                                        "it uses the network of " + owner.name()
                                                + ", so this applies to every container in that namespace",
                                        "put the setting on " + owner.name()
                                                + " to have it in force before this container starts")));
            }
        }
        return List.copyOf(byId.values());
    }

    private static boolean concernsNamespace(Key key) {
        return switch (key) {
            case ALLOW, EGRESS, DENY, FIREWALL, PUBLISH, SNAT, FLOATING_IP, ROUTES, NEIGHBORS, LOCALHOST -> true;
            case LINKS, DOCKER_LINKS, SHARE_ENV, HOSTS, NETWORKS, SERVICE, DNS, SECURITY_GROUPS -> false;
        };
    }

    private static boolean shares(ResolvedContainer container) {
        return container.docker().networkOwner() != null;
    }

    private static Problem lost(ResolvedContainer sharer, @Nullable ResolvedContainer owner) {
        return Provenance.of(sharer.name(), "its network")
                .problem(
                        sharer.settings().isEmpty() ? Problem.Severity.NOTICE : Problem.Severity.ERROR,
                        ProblemCode.NAMESPACE_LOST,
                        "it has only its loopback, since "
                                + (owner == null
                                        ? "the container whose network it used has ended"
                                        : owner.name() + " was restarted"),
                        owner == null
                                ? "start that container, and then re-create this one"
                                : "run docker restart " + sharer.name());
    }

    private static ResolvedContainer withoutNamespaceKeys(ResolvedContainer sharer) {
        return new ResolvedContainer(
                sharer.docker(),
                sharer.settings(),
                Set.copyOf(Sets.difference(sharer.keys(), NAMESPACE_KEYS)),
                sharer.connectivity());
    }

    private static ResolvedContainer withSettingsOf(
            ResolvedContainer sharer, ResolvedContainer owner, List<LiveChange> liveChanges) {
        List<SourcedSetting<?>> items = new ArrayList<>();
        for (SourcedSetting<?> item : sharer.settings().items()) {
            Setting setting = item.setting();
            boolean withdrawn =
                    liveChanges.contains(new LiveChange(owner.name(), setting.key(), setting.toString(), true));
            if (NAMESPACE_KEYS.contains(setting.key()) && !withdrawn) {
                Origin origin = item.origin().sharedBy(sharer.name());
                // "all" is about the ports that the container itself exposes.
                Stream<Setting> meant = setting instanceof Setting.PublishAll
                        ? sharer.docker().exposed().stream().map(ports -> new Setting.Publish(null, null, ports))
                        : Stream.of(setting);
                meant.forEach(each -> items.add(new SourcedSetting<>(each, origin)));
            }
        }
        Settings added = new Settings(items, Sets.intersection(sharer.settings().unreadable(), NAMESPACE_KEYS));
        return new ResolvedContainer(
                owner.docker(), owner.settings().plus(added).withoutImagesGrants());
    }
}
