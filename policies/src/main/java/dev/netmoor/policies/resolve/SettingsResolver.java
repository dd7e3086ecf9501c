package dev.netmoor.policies.resolve;

import com.google.common.collect.Lists;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.parse.setting.Labels;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Adds up one container's settings.
 *
 * @param reported the container as Docker reports it, with the labels that may have come with its image kept apart
 * @param isOnPublishingNetwork whether it is on a network of netmoor's, where Docker itself publishes no port
 */
record SettingsResolver(
        Container reported,
        List<LiveChange> liveChanges,
        List<PolicyFile.Rule> rules,
        boolean trustImageLabels,
        boolean isOnPublishingNetwork)
        implements Computation<SettingsResolver.Result> {
    record Result(ResolvedContainer container, List<Problem> problems) {}

    @Override
    public Result compute() {
        List<Problem> problems = new ArrayList<>();
        Container container = trustImageLabels ? ImageLabels.trusted(reported) : reported;
        ImageLabels.notice(container).ifPresent(problems::add);
        Labels labels = Labels.read(container.name(), container.labels());
        problems.addAll(labels.problems());
        Settings settings = withMatchingRules(container, labels.settings());
        if (!container.imageLabels().isEmpty()) {
            settings = withImageRestrictions(settings, container);
        }
        if (container.isOneOff()) {
            settings = withoutServiceClaims(settings, container, problems);
        }
        if (isOnPublishingNetwork
                && container.dockerPorts().isEmpty()
                && !container.requestedPorts().isEmpty()) {
            settings = settings.plus(portsAskedOfDocker(container, problems));
        }
        if (!liveChanges.isEmpty()) {
            settings = withLiveChanges(settings, problems);
        }
        List<SourcedSetting<Setting.Membership>> services = settings.all(Setting.Membership.class);
        services.stream()
                .skip(1)
                .forEach(loser -> problems.add(Provenance.ofSetting(container.name(), loser)
                        .error(
                                ProblemCode.SETTING_CONFLICT,
                                "the service " + loser.setting() + " loses to "
                                        + services.get(0).setting() + " ("
                                        + services.get(0).origin().place() + ")",
                                "state one service")));
        return new Result(new ResolvedContainer(container, settings), problems);
    }

    private static Settings portsAskedOfDocker(Container container, List<Problem> problems) {
        List<SourcedSetting<?>> items = new ArrayList<>();
        for (String item : container.requestedPorts()) {
            try {
                items.add(new SourcedSetting<>(SettingParser.parse(Key.PUBLISH, item), Origin.DOCKER_PORTS));
            } catch (BadInputException bad) {
                problems.add(Provenance.ofSetting(container.name(), Key.PUBLISH, Origin.DOCKER_PORTS)
                        .error(ProblemCode.SETTING_INVALID, bad.reason(), bad.cure()));
            }
        }
        return new Settings(items, Set.of());
    }

    private Settings withMatchingRules(Container container, Settings ofLabels) {
        return rules.stream()
                .filter(new RuleMatcher(container, () -> ofLabels)::matches)
                .map(PolicyFile.Rule::settings)
                .reduce(ofLabels, Settings::plus);
    }

    /** Adds the restrictions that the container would have if its image's labels were trusted. */
    private Settings withImageRestrictions(Settings certain, Container container) {
        Container trusted = ImageLabels.trusted(container);
        Settings uncertain = withMatchingRules(
                trusted, Labels.read(container.name(), trusted.labels()).settings());
        Set<Setting> stated =
                certain.items().stream().<Setting>map(SourcedSetting::setting).collect(Collectors.toSet());
        // The user's own route decides where traffic goes, and an unreachable route beside it would only block that.
        boolean routed = !certain.all(Setting.RouteVia.class).isEmpty();
        Settings added = uncertain.without(
                setting -> stated.contains(setting) || (routed && setting instanceof Setting.RouteVia));
        return certain.plus(ImageLabels.restrictionsIn(added)).withoutImagesGrants();
    }

    /** A container of {@code compose run} has its service's settings, but must not take the service's ports or addresses. */
    private static Settings withoutServiceClaims(Settings settings, Container container, List<Problem> problems) {
        List<SourcedSetting<?>> items = new ArrayList<>();
        for (SourcedSetting<?> item : settings.items()) {
            Setting setting = item.setting();
            boolean claims = setting.key() == Key.FLOATING_IP
                    || (setting instanceof Setting.Publish publish && publish.hostPorts() != null)
                    || (setting instanceof Setting.Attachment fixed
                            && (!fixed.addresses().isEmpty() || fixed.mac() != null));
            if (!claims) {
                items.add(item);
                continue;
            }
            problems.add(Provenance.ofSetting(container.name(), item)
                    .notice(
                            ProblemCode.SETTING_IGNORED,
                            "a container of compose run leaves " + Text.quoted(setting.toString()) + " to its service",
                            "use netmoor publish, float or attach to give it a port or an address of its own"));
            if (setting instanceof Setting.Attachment fixed) {
                items.add(new SourcedSetting<>(
                        new Setting.Attachment(fixed.network(), List.of(), null, fixed.ifname()), item.origin()));
            }
        }
        return new Settings(items, settings.unreadable());
    }

    /** A withdrawal removes the same item from labels, from the policy file and from earlier commands. */
    private Settings withLiveChanges(Settings settings, List<Problem> problems) {
        Set<Setting> withdrawn = new HashSet<>();
        List<SourcedSetting<?>> latestFirst = new ArrayList<>();
        for (LiveChange change : Lists.reverse(liveChanges)) {
            Origin origin = SettingSources.originOfLive(change.key());
            Setting setting;
            try {
                setting = SettingParser.parse(change.key(), change.item());
            } catch (BadInputException storedByAnotherRelease) {
                problems.add(Provenance.ofSetting(change.container(), change.key(), origin)
                        .error(
                                ProblemCode.SETTING_INVALID,
                                storedByAnotherRelease.reason(),
                                storedByAnotherRelease.cure()));
                continue;
            }
            if (change.withdrawn()) {
                withdrawn.add(setting);
            } else if (withdrawn.isEmpty() || !withdrawn.contains(setting)) {
                latestFirst.add(new SourcedSetting<>(setting, origin));
            }
        }
        return new Settings(
                Stream.concat(
                                settings.without(withdrawn::contains).items().stream(),
                                Lists.reverse(latestFirst).stream())
                        .toList(),
                settings.unreadable());
    }
}
