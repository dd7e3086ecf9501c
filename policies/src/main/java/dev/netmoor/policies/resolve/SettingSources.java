package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.netmoor.model.collect.Memo;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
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
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.parse.setting.Labels;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Adds up a container's settings from its labels, the policy file and live commands. */
public final class SettingSources {
    public record Reading(ResolvedContainer member, List<Problem> problems) {}

    private final PolicyFile policy;
    private final Map<String, List<LiveChange>> liveChanges;
    private final PolicyOutput output;
    private final Memo<Reading> memo;
    private final Set<String> ownNetworks;

    public SettingSources(Inventory inventory, PolicyOutput output, Memo<Reading> memo) {
        this.memo = memo;
        this.policy = inventory.policy();
        this.liveChanges = inventory.liveChanges().stream().collect(Collectors.groupingBy(LiveChange::container));
        this.output = output;
        this.ownNetworks = inventory.docker().networks().stream()
                .filter(network -> network.isNetmoorNetwork() && network.isRoutedByHost() && !network.internal())
                .map(Network::id)
                .collect(Collectors.toSet());
        memo.beginRound(List.of(policy.containers(), policy.trustImageLabels(), ownNetworks));
    }

    public ResolvedContainer memberOf(Container container) {
        List<LiveChange> changes = liveChanges.getOrDefault(container.name(), List.of());
        // Settings that cannot be read may hold a firewall, so the container is closed in both directions.
        Reading reading = output.attempt(
                        () -> List.of(Provenance.of(container.name(), "its settings")),
                        () -> memo.recall(container.id(), List.of(container, changes), () -> read(container, changes)))
                .orElseGet(() -> new Reading(
                        new ResolvedContainer(container, new Settings(List.of(), Set.of(Key.ALLOW, Key.EGRESS))),
                        List.of()));
        reading.problems().forEach(output::report);
        return reading.member();
    }

    private Reading read(Container untrusted, List<LiveChange> changes) {
        List<Problem> problems = new ArrayList<>();
        Container container = policy.trustImageLabels() ? ImageLabels.trusted(untrusted) : untrusted;
        ImageLabels.notice(container).ifPresent(problems::add);
        Labels labels = Labels.read(container.name(), container.labels());
        problems.addAll(labels.problems());
        Settings settings = rulesFor(container, labels.settings())
                .map(PolicyFile.Rule::settings)
                .reduce(labels.settings(), Settings::plus);
        if (!container.imageLabels().isEmpty()) {
            settings = withImagesRestrictions(settings, container);
        }
        if (container.isOneOff()) {
            settings = withoutServicesClaims(settings, container, problems);
        }
        Settings ports = portsLeftToUs(container, problems);
        if (!ports.isEmpty()) {
            settings = settings.plus(ports);
        }
        if (!changes.isEmpty()) {
            settings = changed(settings, changes, problems);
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
        return new Reading(new ResolvedContainer(container, settings), problems);
    }

    /** On a network of netmoor's, Docker publishes nothing itself. */
    private Settings portsLeftToUs(Container container, List<Problem> problems) {
        if (!container.dockerPorts().isEmpty()
                || container.endpoints().stream().noneMatch(endpoint -> ownNetworks.contains(endpoint.networkId()))) {
            return Settings.NONE;
        }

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

    private Stream<PolicyFile.Rule> rulesFor(Container container, Settings ofLabels) {
        return policy.containers().stream()
                .filter(rule -> rule.match().stream().allMatch(condition -> meets(container, ofLabels, condition)));
    }

    /** Adds the restrictions that it would have if its image's labels were trusted. */
    private Settings withImagesRestrictions(Settings clear, Container container) {
        Container trusted = ImageLabels.trusted(container);
        Settings ofAllLabels = Labels.read(container.name(), trusted.labels()).settings();
        Settings unclear =
                rulesFor(trusted, ofAllLabels).map(PolicyFile.Rule::settings).reduce(ofAllLabels, Settings::plus);
        Set<Setting> stated =
                clear.items().stream().<Setting>map(SourcedSetting::setting).collect(Collectors.toSet());
        // A route of the user's own decides where traffic goes, and a dead end beside it would only be in its way.
        boolean routed = !clear.all(Setting.RouteVia.class).isEmpty();
        Settings added =
                unclear.without(setting -> stated.contains(setting) || (routed && setting instanceof Setting.RouteVia));
        return clear.plus(ImageLabels.restrictionsIn(added)).withoutImagesGrants();
    }

    /** A job of {@code compose run} has its service's settings, but must not take the service's place. */
    private static Settings withoutServicesClaims(Settings settings, Container container, List<Problem> problems) {
        List<SourcedSetting<?>> items = new ArrayList<>();
        for (SourcedSetting<?> item : settings.items()) {
            Setting setting = item.setting();
            boolean claims = setting instanceof Setting.FloatingIp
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

    private static boolean meets(Container container, Settings ofLabels, PolicyFile.Condition condition) {
        Stream<String> values = switch (condition.field()) {
            case NAME -> Stream.of(container.name());
            case SERVICE ->
                ofLabels
                        .first(Setting.Membership.class)
                        .map(item -> item.setting().service())
                        .or(container::service)
                        .stream();
            case PROJECT -> container.project().stream();
            case IMAGE -> Stream.of(container.image(), container.image().replaceFirst("(:[^:/@]+)?(@.*)?$", ""));
            case LABEL -> Stream.ofNullable(container.labels().get(requireNonNull(condition.label())));
        };
        return values.anyMatch(condition.value()::matches);
    }

    public static Origin originOfLive(Key key) {
        return new Origin(Origin.Source.LIVE_COMMAND, "command netmoor " + LiveCommand.Verb.adding(key));
    }

    /** A withdrawal takes away what was stated before it. */
    private static Settings changed(Settings settings, List<LiveChange> changes, List<Problem> problems) {
        Set<Setting> withdrawn = new HashSet<>();
        List<SourcedSetting<?>> latestFirst = new ArrayList<>();
        for (LiveChange change : Lists.reverse(changes)) {
            Setting setting;
            try {
                setting = SettingParser.parse(change.key(), change.item());
            } catch (BadInputException ofAnotherRelease) {
                problems.add(Provenance.ofSetting(change.container(), change.key(), originOfLive(change.key()))
                        .error(ProblemCode.SETTING_INVALID, ofAnotherRelease.reason(), ofAnotherRelease.cure()));
                continue;
            }
            if (change.withdrawn()) {
                withdrawn.add(setting);
            } else if (!withdrawn.contains(setting)) {
                latestFirst.add(new SourcedSetting<>(setting, originOfLive(change.key())));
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
