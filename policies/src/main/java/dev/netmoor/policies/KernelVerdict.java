package dev.netmoor.policies;

import dev.netmoor.model.Text;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Pairing;
import dev.netmoor.model.plan.Trouble;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Permit;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Ruleset;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Follows a connection through the settings and through what the kernel holds, and tells where the two differ. */
final class KernelVerdict {
    private static final Set<Kind> PASS_DOCKERS_RULES =
            EnumSet.of(Kind.PORT, Kind.FLOATING_IP, Kind.SHARE, Kind.PASSAGE);

    private static final Cause LEFT_OVER = new Cause(null, "left over in the kernel");

    private final Inventory inventory;
    private final Observed host;
    private final Desired desired;
    private final Enforcement enforcement;
    private final List<Pairing> pairings;
    private final List<Permit> missingPermits;

    KernelVerdict(Inventory inventory, Observed host) {
        this.inventory = inventory;
        this.host = host;
        this.desired = Policies.desire(inventory);
        this.enforcement = new Enforcement(desired, host.ours());
        this.pairings = Pairing.of(desired.in(Scope.HOST), host);
        this.missingPermits = desired.in(Scope.HOST, Permit.class).stream()
                .filter(permit -> !enforcement.isInForce(permit))
                .toList();
    }

    Verdict on(Question question) {
        Verdict stated = new Trace(inventory, desired, null, question).verdict();
        List<Wanted> inForce = inForce();
        HeldFirewall firewall =
                new HeldFirewall(inForce.stream().map(Wanted::resource).toList());
        Verdict actual = new Trace(inventory, desired.onHost(inForce), firewall, question).verdict();

        List<Verdict.Gap> gaps = Stream.concat(stated.reasons().stream(), actual.reasons().stream())
                .flatMap(this::gapsBehind)
                .distinct()
                .collect(Collectors.toCollection(ArrayList::new));
        if (!gaps.isEmpty() && !actual.path().equals(stated.path()) && leadsNowhere(actual)) {
            Verdict.Reason reason = new Verdict.Reason(false, null, "the kernel", "it does not forward that port");
            return new Verdict(false, stated.path(), gaps, List.of(reason));
        }
        if (gaps.isEmpty() && !actual.equals(stated)) {
            gaps.add(new Verdict.Gap(null, "host", "the kernel still holds what no setting asks for"));
        }
        return new Verdict(actual.allowed(), actual.path(), gaps, actual.reasons());
    }

    /** Without its forward a connection ends at the host, unless an earlier forward is still there. */
    private static boolean leadsNowhere(Verdict verdict) {
        return verdict.reasons().stream().noneMatch(reason -> reason.place().equals(LEFT_OVER.place()));
    }

    private List<Wanted> inForce() {
        List<Wanted> inForce = new ArrayList<>();
        for (Pairing pairing : pairings) {
            Resource held = pairing.observed();
            Cause cause = pairing.cause();
            if (held != null && lackedBy(held).isEmpty()) {
                inForce.add(new Wanted(held, cause != null && held.equals(pairing.desired()) ? cause : LEFT_OVER));
            }
        }
        return inForce;
    }

    private Optional<Resource> lackedBy(Resource resource) {
        return enforcement
                .lackedBy(resource)
                .or(() -> missingPermits.stream()
                        .filter(permit -> PASS_DOCKERS_RULES.contains(resource.kind())
                                && resource.parties().stream()
                                        .anyMatch(party ->
                                                party.family() == permit.chain().family()))
                        .findFirst());
    }

    /** What the kernel lacks of that setting, and of its container's firewall: a cutoff closes both directions. */
    private Stream<Verdict.Gap> gapsBehind(Verdict.Reason reason) {
        Map<Cause, Resource> lacks = new LinkedHashMap<>();
        desired.restrictions().stream()
                .filter(restriction -> Objects.equals(restriction.cause().container(), reason.container()))
                .forEach(restriction ->
                        enforcement.lackedBy(restriction).ifPresent(lacked -> lacks.put(restriction.cause(), lacked)));
        for (Pairing pairing : pairings) {
            Resource wanted = pairing.desired();
            if (wanted != null && reason.cause().equals(pairing.cause())) {
                // Something foreign may do in the place of a route or an option, but never of an element.
                if (wanted.kind().subsystem() == Subsystem.NFTABLES || !wanted.equals(pairing.observed())) {
                    lackedBy(wanted).ifPresent(lacked -> lacks.putIfAbsent(reason.cause(), lacked));
                }
            }
        }
        return lacks.entrySet().stream()
                .map(lack ->
                        new Verdict.Gap(lack.getKey().container(), lack.getKey().place(), describe(lack.getValue())));
    }

    private String describe(Resource lacked) {
        Trouble unreadable = host.unreadable().get(lacked.kind().subsystem());
        if (lacked instanceof Ruleset table && host.ours().contains(new Ruleset(table.table(), false))) {
            return "the " + table + " is not as this release writes it, and may let anything pass";
        }
        return unreadable != null
                ? "the kernel cannot be read: " + unreadable.cause()
                : "the kernel lacks '" + Text.printable(lacked.toString()) + "'";
    }
}
