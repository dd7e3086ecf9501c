package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the owner of a network namespace those settings of the containers in it that are about the namespace. */
public final class SharedNamespaces {
    private static final Set<Key> OF_THE_NAMESPACE = Sets.immutableEnumSet(
            Key.ALLOW, Key.EGRESS, Key.PUBLISH, Key.SNAT, Key.FLOATING_IP, Key.ROUTES, Key.NEIGHBORS, Key.LOCALHOST);

    private SharedNamespaces() {}

    public static List<ResolvedContainer> pooled(
            List<ResolvedContainer> members, List<LiveChange> liveChanges, PolicyOutput output) {
        if (members.stream().noneMatch(SharedNamespaces::shares)) {
            return members;
        }
        Map<String, ResolvedContainer> byId = new LinkedHashMap<>();
        members.forEach(member -> byId.put(member.container().id(), member));
        Map<String, String> idByName = Maps.transformValues(
                Maps.uniqueIndex(members, ResolvedContainer::name),
                member -> member.container().id());
        for (ResolvedContainer sharer :
                members.stream().filter(SharedNamespaces::shares).toList()) {
            String named = requireNonNull(sharer.container().networkOwner());
            ResolvedContainer owner = byId.get(idByName.getOrDefault(named, named));
            if (owner == null || sharer.container().hasLostItsNetwork(owner.container())) {
                output.report(lost(sharer, owner));
                byId.put(sharer.container().id(), withoutNamespacesKeys(sharer));
            } else if (owner.container().networkMode() == Container.NetworkMode.OWN) {
                byId.put(owner.container().id(), withSettingsOf(sharer, owner, liveChanges));
                byId.put(sharer.container().id(), withoutNamespacesKeys(sharer));
                Sets.intersection(OF_THE_NAMESPACE, sharer.keys())
                        .forEach(key -> output.report(sharer.cause(key)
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

    private static boolean shares(ResolvedContainer member) {
        return member.container().networkOwner() != null;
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

    private static ResolvedContainer withoutNamespacesKeys(ResolvedContainer sharer) {
        return new ResolvedContainer(
                sharer.container(), sharer.settings(), Set.copyOf(Sets.difference(sharer.keys(), OF_THE_NAMESPACE)));
    }

    private static ResolvedContainer withSettingsOf(
            ResolvedContainer sharer, ResolvedContainer owner, List<LiveChange> liveChanges) {
        List<SourcedSetting<?>> items = new ArrayList<>();
        for (SourcedSetting<?> item : sharer.settings().items()) {
            Setting setting = item.setting();
            boolean withdrawn =
                    liveChanges.contains(new LiveChange(owner.name(), setting.key(), setting.toString(), true));
            if (OF_THE_NAMESPACE.contains(setting.key()) && !withdrawn) {
                Origin origin = item.origin().sharedBy(sharer.name());
                // "all" is about the ports that the container itself exposes.
                Stream<Setting> meant = setting instanceof Setting.PublishAll
                        ? sharer.container().exposed().stream().map(ports -> new Setting.Publish(null, null, ports))
                        : Stream.of(setting);
                meant.forEach(each -> items.add(new SourcedSetting<>(each, origin)));
            }
        }
        Settings added = new Settings(items, Sets.intersection(sharer.settings().unreadable(), OF_THE_NAMESPACE));
        return new ResolvedContainer(
                owner.container(), owner.settings().plus(added).withoutImagesGrants());
    }
}
