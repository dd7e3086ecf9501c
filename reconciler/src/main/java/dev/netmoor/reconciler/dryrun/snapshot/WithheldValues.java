package dev.netmoor.reconciler.dryrun.snapshot;

import com.google.common.collect.Streams;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.text.Text;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Recognises the values that a snapshot withholds, and reports when a plan depends on one. */
public final class WithheldValues {
    static final String PREFIX = "withheld:";

    /** This matches the canonical text of any setting that selects a peer by label. */
    private static final Pattern LABELLED_PEER = Pattern.compile("label:([^=]+)=");

    private WithheldValues() {}

    public static boolean isWithheld(String value) {
        return value.startsWith(PREFIX);
    }

    /** Returns the label keys that the policy matches on, or that its settings or the given ones select peers by. */
    public static Set<String> labelsUsedBy(PolicyFile policy, Collection<Settings> others) {
        Stream<String> matched = policy.containers().stream()
                .flatMap(rule -> rule.match().stream())
                .flatMap(condition -> Stream.ofNullable(condition.label()));
        Stream<String> peers = Streams.concat(
                        others.stream(),
                        Stream.of(policy.host().settings()),
                        policy.containers().stream().map(PolicyFile.Rule::settings))
                .flatMap(settings -> settings.items().stream())
                .flatMap(
                        item -> LABELLED_PEER.matcher(item.setting().toString()).results())
                .map(found -> found.group(1));
        return Stream.concat(matched, peers).collect(Collectors.toCollection(TreeSet::new));
    }

    /** Returns an error for each withheld label that the plan depends on. */
    public static List<Problem> missedBy(Inventory inventory, Desired desired) {
        return Stream.concat(labelsMissedBy(inventory, desired), templatesWithWithheldValues(desired))
                .toList();
    }

    private static Stream<Problem> templatesWithWithheldValues(Desired desired) {
        return desired.in(Scope.HOST).stream()
                .filter(item -> item.resource() instanceof RenderedFile file
                        && file.delivery() != null
                        && file.delivery().content().contains(PREFIX))
                .map(item -> item.provenance()
                        .error(
                                ProblemCode.VALUE_WITHHELD,
                                "the template prints a label whose value is withheld",
                                "take the snapshot with --keep-label KEY"));
    }

    private static Stream<Problem> labelsMissedBy(Inventory inventory, Desired desired) {
        return labelsUsedBy(inventory.policy(), desired.settings().values()).stream()
                .flatMap(label -> inventory.docker().containers().stream()
                        .filter(container -> container.isRunning() && withholds(container, label))
                        .limit(1)
                        .map(container -> Provenance.of(container.name(), "snapshot")
                                .error(
                                        ProblemCode.VALUE_WITHHELD,
                                        "the plan depends on the label " + Text.quoted(label)
                                                + ", whose value is withheld",
                                        "take the snapshot with --keep-label " + Text.printable(label))));
    }

    private static boolean withholds(Container container, String label) {
        return isWithheld(
                container.labels().getOrDefault(label, container.imageLabels().getOrDefault(label, "")));
    }
}
