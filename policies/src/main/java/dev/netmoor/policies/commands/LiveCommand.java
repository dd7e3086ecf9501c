package dev.netmoor.policies.commands;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.policies.resolve.SettingSources;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A command such as {@code publish} or {@code unlink}: an edit to the stored live changes.
 *
 * @param arguments as typed
 */
public record LiveCommand(Verb verb, String container, List<String> arguments) {
    public enum Verb {
        PUBLISH("publish", Key.PUBLISH),
        UNPUBLISH("unpublish", Key.PUBLISH),
        LINK("link", Key.LINKS),
        UNLINK("unlink", Key.LINKS),
        FLOAT("float", Key.FLOATING_IP),
        UNFLOAT("unfloat", Key.FLOATING_IP),
        ATTACH("attach", Key.NETWORKS),
        DETACH("detach", Key.NETWORKS);

        private final String wireName;
        private final Key key;

        Verb(String wireName, Key key) {
            this.wireName = wireName;
            this.key = key;
        }

        public static Verb adding(Key key) {
            return Stream.of(values())
                    .filter(verb -> verb.key == key)
                    .findFirst()
                    .orElseThrow();
        }

        @Override
        public String toString() {
            return wireName;
        }
    }

    /** The live changes after the command and the leases that it ends, or else why it must not be made. */
    public record Outcome(List<LiveChange> liveChanges, List<Lease> released, List<Problem> objections) {}

    public LiveCommand {
        arguments = List.copyOf(arguments);
    }

    /** Throws {@link BadInputException} if an argument cannot be read, or there is no such container. */
    public Outcome applyTo(Inventory inventory, Function<Inventory, Desired> policies) {
        return switch (verb) {
            case PUBLISH, LINK, FLOAT, ATTACH -> add(inventory, policies);
            case UNPUBLISH, UNLINK, UNFLOAT, DETACH -> withdraw(inventory, policies);
        };
    }

    /** Whether the problem is about a live setting with this command's key, of whichever container. */
    public boolean isSourceOf(Problem problem) {
        return problem.source().origin() == Origin.Source.LIVE_COMMAND
                && problem.source().key() == verb.key;
    }

    /** A setting that passed to the owner of a network namespace has its problems there. */
    private static @Nullable String statedBy(Problem problem) {
        String sharer = problem.source().sharer();
        return sharer == null ? problem.container() : sharer;
    }

    private Outcome add(Inventory inventory, Function<Inventory, Desired> policies) {
        requireContainer(inventory);
        Map<Object, Setting> added = new LinkedHashMap<>();
        for (String argument : arguments) {
            Setting setting = SettingParser.parse(verb.key, argument);
            added.put(subjectOf(setting), setting);
        }
        List<LiveChange> changes = new ArrayList<>(inventory.liveChanges());
        changes.removeIf(change -> isSuperseded(change, added));
        added.values().forEach(setting -> changes.add(new LiveChange(container, verb.key, setting.toString(), false)));

        Set<Problem> objections = errorsIn(policies.apply(inventory.with(changes)));
        if (!objections.isEmpty()) {
            objections.removeAll(errorsIn(policies.apply(inventory)));
        }
        return new Outcome(changes, List.of(), List.copyOf(objections));
    }

    private boolean isSuperseded(LiveChange change, Map<Object, Setting> bySubject) {
        Setting earlier =
                change.key() == verb.key ? SettingParser.stored(change).orElse(null) : null;
        // To float an address to one container is to take it from the last. Many containers can name one pool.
        boolean movesFloatingIp = earlier instanceof Setting.FloatingIp && !change.withdrawn();
        if (earlier == null || !(hasSameTarget(change) || movesFloatingIp)) {
            return false;
        }
        Setting later = bySubject.get(subjectOf(earlier));
        return change.withdrawn() ? earlier.equals(later) : later != null;
    }

    private Set<Problem> errorsIn(Desired desired) {
        return desired.problems().stream()
                .filter(problem -> problem.isError() && isSourceOf(problem) && container.equals(statedBy(problem)))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private Outcome withdraw(Inventory inventory, Function<Inventory, Desired> policies) {
        List<LiveChange> changes = new ArrayList<>(inventory.liveChanges());
        Set<Setting> present = new LinkedHashSet<>(inForce(policies.apply(inventory)));
        changes.stream()
                .filter(change -> hasSameTarget(change) && !change.withdrawn())
                .flatMap(change -> SettingParser.stored(change).stream())
                .forEach(present::add);
        ReservedAddresses reserved = ReservedAddresses.of(container, inventory);
        if (present.isEmpty() && !(verb == Verb.UNFLOAT && reserved.exist())) {
            requireContainer(inventory);
        }
        ListMultimap<Object, Setting> bySubject = Multimaps.index(present, LiveCommand::subjectOf);
        Set<Setting> withdrawn = new HashSet<>();
        List<Lease> released = new ArrayList<>();
        List<Problem> objections = new ArrayList<>();
        Set<LiveChange> unreadable = changes.stream()
                .filter(change ->
                        hasSameTarget(change) && SettingParser.stored(change).isEmpty())
                .collect(Collectors.toSet());
        for (String argument : arguments) {
            if (!unreadable.isEmpty()
                    && changes.removeIf(change ->
                            unreadable.contains(change) && change.item().equals(argument))) {
                continue;
            }
            List<Setting> named = namedBy(argument, bySubject, inventory);
            withdrawn.addAll(named);
            Optional<String> pool = verb == Verb.UNFLOAT
                    ? reserved.poolNamedBy(SettingParser.parse(verb.key, argument))
                    : Optional.empty();
            List<Lease> leases = pool.map(reserved::leasesIn).orElse(List.of());
            List<Setting> pooled = pool.map(bySubject::get).orElse(List.of());
            released.addAll(leases);
            withdrawn.addAll(pooled);
            if (named.isEmpty() && pooled.isEmpty() && leases.isEmpty()) {
                objections.add(pool.flatMap(reserved::nodeThatKeeps)
                        .map(node -> absent(
                                "the node " + node + " keeps its address",
                                "run netmoor unfloat there, or netmoor remove-node " + node + " if that node is gone"))
                        .orElseGet(() -> absent("it has no " + Text.quoted(argument), cureFor(present, reserved))));
            }
        }
        changes.removeIf(change -> hasSameTarget(change)
                && SettingParser.stored(change).filter(withdrawn::contains).isPresent());
        // What a label or the policy file states as well has to be overruled, not only forgotten.
        inForce(policies.apply(inventory.with(changes))).stream()
                .filter(withdrawn::contains)
                .forEach(setting -> changes.add(new LiveChange(container, verb.key, setting.toString(), true)));
        return new Outcome(changes, released, objections);
    }

    private Problem absent(String cause, String cure) {
        return Provenance.ofSetting(container, verb.key, SettingSources.originOfLive(verb.key))
                .error(ProblemCode.ITEM_ABSENT, cause, cure);
    }

    private String cureFor(Set<Setting> present, ReservedAddresses reserved) {
        if (verb == Verb.UNFLOAT && reserved.exist()) {
            return "see its addresses with netmoor floats";
        }
        return present.isEmpty() ? "there is nothing to " + verb : "name one of " + present;
    }

    private List<Setting> namedBy(String argument, ListMultimap<Object, Setting> present, Inventory inventory) {
        if (verb == Verb.UNLINK || verb == Verb.DETACH) {
            return present.get(argument.strip().toLowerCase(Locale.ROOT));
        }
        Setting named = SettingParser.parse(verb.key, argument);
        List<Setting> same = present.get(subjectOf(named));
        if (!same.isEmpty()) {
            return same;
        }
        // A bare port also names whatever is published on that port of the host.
        return named instanceof Setting.Publish bare && bare.hostAddress() == null && bare.hostPorts() == null
                ? present.values().stream()
                        .filter(setting -> hostPortsOf(setting, inventory).equals(Optional.of(bare.containerPorts())))
                        .toList()
                : List.of();
    }

    private Optional<Ports> hostPortsOf(Setting setting, Inventory inventory) {
        if (!(setting instanceof Setting.Publish publish)) {
            return Optional.empty();
        }
        String item = publish.toString();
        return inventory.leases().stream()
                .filter(lease -> lease.container().equals(container) && lease.isFor(Key.PUBLISH, item))
                .map(Lease::numbers)
                .findFirst()
                .or(() -> Optional.ofNullable(publish.hostPorts()))
                .map(ports -> new Ports(publish.containerPorts().protocol(), ports));
    }

    private List<Setting> inForce(Desired desired) {
        return desired.settings().getOrDefault(container, Settings.NONE).items().stream()
                .<Setting>map(SourcedSetting::setting)
                .filter(setting -> setting.key() == verb.key)
                .toList();
    }

    private void requireContainer(Inventory inventory) {
        if (inventory.docker().containers().stream()
                .noneMatch(known -> known.name().equals(container))) {
            throw new BadInputException(
                    "there is no container named " + Text.quoted(container), "see the names with docker ps -a");
        }
    }

    private boolean hasSameTarget(LiveChange change) {
        return change.container().equals(container) && change.key() == verb.key;
    }

    /** What a container can have only one item for. */
    private static Object subjectOf(Setting setting) {
        if (setting instanceof Setting.Link link) {
            return link.alias().toLowerCase(Locale.ROOT);
        }
        if (setting instanceof Setting.Attachment attachment) {
            return attachment.network().toLowerCase(Locale.ROOT);
        }
        if (setting instanceof Setting.PooledIp pooled) {
            return pooled.pool();
        }
        return setting instanceof Setting.FloatingIp floating ? floating.address() : setting;
    }
}
