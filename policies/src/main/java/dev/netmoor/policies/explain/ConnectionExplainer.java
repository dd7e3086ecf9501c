package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ResourcePair;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.tables.IptablesAccept;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Follows a connection through the settings and through what the kernel holds, and tells where the two differ. */
public final class ConnectionExplainer {
    private static final Set<Kind> PASS_DOCKERS_RULES = EnumSet.of(
            Kind.PORT, Kind.FLOATING_IP, Kind.BACKEND_BUCKETS, Kind.ISOLATION_EXCEPTION, Kind.GATEWAY_EXCEPTION);

    private static final Set<Kind> STEER_IN_CONTAINERS = EnumSet.of(Kind.ROUTE, Kind.NEIGHBOR, Kind.REDIRECT);

    private static final Provenance LEFT_OVER = Provenance.of(null, "left over in the kernel");

    private final Observed host;
    private final Desired desired;
    private final Enforcement enforcement;
    private final Map<Scope, List<ResourcePair>> pairings = new HashMap<>();
    private final List<IptablesAccept> missingPermits;
    private final Map<Provenance, List<TraceResult.Gap>> gapsByCause = new HashMap<>();
    private final TracedHost asStated;
    private final TracedHost asHeld;

    /** A container that {@code observed} lacks is taken to be as Docker and the settings make it. */
    public ConnectionExplainer(Inventory inventory, Map<Scope, Observed> observed) {
        this.host = observed.getOrDefault(Scope.HOST, Observed.NOTHING);
        this.desired = Policies.evaluate(inventory);
        this.enforcement = new Enforcement(desired, host.ours());
        this.missingPermits = desired.in(Scope.HOST, IptablesAccept.class).stream()
                .filter(permit -> !enforcement.isInForce(permit))
                .toList();
        Map<Scope, Observed> readable = new HashMap<>(
                Maps.filterValues(observed, found -> !found.unreadable().containsKey(Subsystem.ROUTES)));
        readable.put(Scope.HOST, host);
        readable.forEach((scope, found) -> pairings.put(scope, ResourcePair.of(desired.in(scope), found)));

        Map<Scope, List<DesiredResource>> stated = new HashMap<>(desired.scopes());
        Map<Scope, List<DesiredResource>> held = new HashMap<>(desired.scopes());
        pairings.forEach((scope, paired) -> {
            held.put(scope, inForce(scope, paired));
            if (!scope.equals(Scope.HOST)) {
                stated.put(scope, placed(paired));
            }
        });
        Topology topology = Topology.of(inventory);
        HeldFirewall firewall = new HeldFirewall(requireNonNull(held.get(Scope.HOST)).stream()
                .map(DesiredResource::resource)
                .collect(Collectors.toSet()));
        this.asStated = new TracedHost(topology, desired.with(stated), readable, null);
        this.asHeld = new TracedHost(topology, desired.with(held), readable, firewall);
    }

    /** Answers for what the kernel holds. Throws {@link BadInputException} if a party does not exist. */
    public TraceResult on(ConnectionQuery question) {
        TraceResult stated = new ConnectionTracer(asStated, question).verdict();
        TraceResult actual = new ConnectionTracer(asHeld, question).verdict();

        List<TraceResult.Gap> gaps = Stream.concat(stated.reasons().stream(), actual.reasons().stream())
                .flatMap(reason -> gapsByCause.computeIfAbsent(reason.cause(), this::gapsBehind).stream())
                .distinct()
                .collect(Collectors.toCollection(ArrayList::new));
        if (!gaps.isEmpty() && !actual.path().equals(stated.path()) && leadsNowhere(actual)) {
            TraceResult.Reason reason =
                    new TraceResult.Reason(false, null, "the kernel", "it does not forward that port");
            return new TraceResult(false, stated.path(), gaps, List.of(reason));
        }
        if (gaps.isEmpty() && !actual.equals(stated)) {
            gaps.add(new TraceResult.Gap(null, "host", "the kernel still holds what no setting asks for"));
        }
        return new TraceResult(actual.allowed(), actual.path(), gaps, actual.reasons());
    }

    /** Without its forward a connection ends at the host, unless an earlier forward is still there. */
    private static boolean leadsNowhere(TraceResult verdict) {
        return verdict.reasons().stream().noneMatch(reason -> reason.place().equals(LEFT_OVER.place()));
    }

    /** What is wanted, with the devices filled in. */
    private static List<DesiredResource> placed(List<ResourcePair> paired) {
        return paired.stream()
                .filter(pairing -> pairing.desired() != null)
                .map(pairing -> new DesiredResource(pairing.resource(), requireNonNull(pairing.cause())))
                .toList();
    }

    private List<DesiredResource> inForce(Scope scope, List<ResourcePair> paired) {
        List<DesiredResource> inForce = new ArrayList<>();
        for (ResourcePair pairing : paired) {
            Resource held = pairing.observed();
            Provenance cause = pairing.cause();
            if (held != null && (!scope.equals(Scope.HOST) || lackedBy(held).isEmpty())) {
                inForce.add(
                        new DesiredResource(held, cause != null && held.equals(pairing.desired()) ? cause : LEFT_OVER));
            }
        }
        return inForce;
    }

    private Optional<Resource> lackedBy(Resource resource) {
        return enforcement
                .lackedBy(resource)
                .or(() -> missingPermits.stream()
                        .filter(permit -> PASS_DOCKERS_RULES.contains(resource.kind())
                                && resource.containerAddresses().stream()
                                        .anyMatch(party ->
                                                party.family() == permit.chain().family()))
                        .findFirst());
    }

    /** What the kernel lacks of that setting, and of its container's firewall: a cutoff closes both directions. */
    private List<TraceResult.Gap> gapsBehind(Provenance cause) {
        Map<Provenance, Resource> lacks = new LinkedHashMap<>();
        desired.restrictions().stream()
                .filter(restriction -> Objects.equals(restriction.provenance().container(), cause.container()))
                .forEach(restriction -> enforcement
                        .lackedBy(restriction)
                        .ifPresent(lacked -> lacks.put(asInAReason(restriction.provenance()), lacked)));
        pairings.forEach((scope, paired) -> paired.stream()
                .filter(pairing -> pairing.cause() != null && cause.equals(asInAReason(pairing.cause())))
                .flatMap(pairing -> lackedBy(scope, pairing).stream())
                .forEach(lacked -> lacks.putIfAbsent(cause, lacked)));
        return lacks.entrySet().stream()
                .map(lack -> new TraceResult.Gap(
                        lack.getKey().container(), lack.getKey().place(), describe(lack.getValue())))
                .toList();
    }

    private static Provenance asInAReason(Provenance cause) {
        return Provenance.of(cause.container(), cause.place());
    }

    private Optional<Resource> lackedBy(Scope scope, ResourcePair pairing) {
        Resource wanted = pairing.resource();
        boolean present = wanted.equals(pairing.observed());
        if (!scope.equals(Scope.HOST)) {
            return present || !STEER_IN_CONTAINERS.contains(wanted.kind()) ? Optional.empty() : Optional.of(wanted);
        }
        // Something foreign may do in the place of a route or an option, but never of an element.
        return present && wanted.kind().subsystem() != Subsystem.NFTABLES ? Optional.empty() : lackedBy(wanted);
    }

    private String describe(Resource lacked) {
        ErrorDetail unreadable = host.unreadable().get(lacked.kind().subsystem());
        if (lacked instanceof Ruleset table && host.ours().contains(new Ruleset(table.table(), false))) {
            return "the " + table + " is not as this release writes it, and may let anything pass";
        }
        return unreadable != null
                ? "the kernel cannot be read: " + unreadable.cause()
                : "the kernel lacks '" + Text.printable(lacked.toString()) + "'";
    }
}
