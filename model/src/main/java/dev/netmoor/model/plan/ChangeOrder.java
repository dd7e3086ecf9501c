package dev.netmoor.model.plan;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts changes in a safe and stable order: make before break, and readiness last. */
final class ChangeOrder {
    private static final List<Subsystem> SUBSYSTEMS = List.of(Subsystem.values());
    private static final int LAST = 2 * SUBSYSTEMS.size();
    private static final String ZEROS = "00000";
    private static final Comparator<Binding> BY_ADDRESS_AND_PORT = Comparator.comparing(Binding::address)
            .thenComparingInt(binding -> binding.ports().range().first())
            .thenComparing(Binding::ports);

    private ChangeOrder() {}

    static List<Step> of(Scope scope, List<Change> changes) {
        return changes.stream()
                .collect(Collectors.groupingBy(ChangeOrder::phaseOf, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(group -> new Step(scope, group.get(0).resource().kind().subsystem(), sorted(group)))
                .toList();
    }

    private static int phaseOf(Change change) {
        Subsystem subsystem = change.resource().kind().subsystem();
        int making = SUBSYSTEMS.indexOf(subsystem);
        boolean removal = change.action() == Change.Action.REMOVE;
        return switch (subsystem) {
            // Additions and removals in nftables share one transaction. An option or sysctl must be on only while the
            // rules that protect it exist, so it is turned on after that transaction and off before it.
            case NFTABLES -> making;
            case OPTIONS, SYSCTLS -> removal ? -making : making;
            case READINESS -> LAST;
            default -> removal ? LAST - 1 - making : making;
        };
    }

    private static List<Change> sorted(List<Change> changes) {
        return changes.stream()
                .collect(Collectors.groupingBy(change -> change.resource().kind(), TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .flatMap(ofKind ->
                        ofKind.getKey() == Kind.PORT ? byHostPort(ofKind.getValue()) : byText(ofKind.getValue()))
                .toList();
    }

    /** There can be thousands of ports, and their text takes far longer to make than to compare. */
    private static Stream<Change> byHostPort(List<Change> changes) {
        return changes.stream()
                .sorted(Comparator.comparing(change -> ((PortForward) change.resource()).from(), BY_ADDRESS_AND_PORT));
    }

    private static Stream<Change> byText(List<Change> changes) {
        record Sortable(String text, Change change) {}
        return changes.stream()
                .map(change -> new Sortable(withPaddedNumbers(change.resource()), change))
                .sorted(Comparator.comparing(Sortable::text))
                .map(Sortable::change);
    }

    /** Pads numbers with zeros, so that port 80 sorts before port 443. */
    private static String withPaddedNumbers(Resource resource) {
        String text = resource.toString();
        StringBuilder padded = new StringBuilder(2 * text.length());
        int copied = 0;
        for (int at = 0; at < text.length(); at++) {
            int start = at;
            while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
                at++;
            }
            if (at > start && at - start < ZEROS.length()) {
                padded.append(text.substring(copied, start)).append(ZEROS.substring(at - start));
                copied = start;
            }
        }
        return padded.append(text.substring(copied)).toString();
    }
}
