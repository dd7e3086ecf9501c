package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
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
import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Pairs the desired resources with the kernel's, to tell which are in force and what each setting lacks. */
final class KernelView {
    /** The provenance of a resource that is in the kernel although no setting asks for it. */
    static final Provenance LEFT_OVER = Provenance.of(null, "left over in the kernel");

    private static final Set<Kind> NEED_IPTABLES_ACCEPT = EnumSet.of(
            Kind.PORT,
            Kind.FLOATING_IP,
            Kind.BACKEND_BUCKETS,
            Kind.ISOLATION_EXCEPTION,
            Kind.GATEWAY_EXCEPTION,
            Kind.DIRECT_ADDRESS);
    private static final Set<Kind> STEER_IN_CONTAINERS = EnumSet.of(Kind.ROUTE, Kind.NEIGHBOR, Kind.REDIRECT);

    private final Desired desired;
    private final Observed host;
    private final Map<Scope, Observed> readable;
    private final Enforcement enforcement;
    private final List<IptablesAccept> missingAccepts;
    private final Map<Scope, List<ResourcePair>> pairs = new HashMap<>();
    private final Map<Provenance, List<TraceResult.Gap>> gaps = new HashMap<>();

    KernelView(Desired desired, Map<Scope, Observed> observed) {
        this.desired = desired;
        this.host = observed.getOrDefault(Scope.HOST, Observed.NOTHING);
        this.enforcement = new Enforcement(desired, host.ours());
        this.missingAccepts = desired.in(Scope.HOST, IptablesAccept.class).stream()
                .filter(accept -> !enforcement.isInForce(accept))
                .toList();
        this.readable = new HashMap<>(
                Maps.filterValues(observed, found -> !found.unreadable().containsKey(Subsystem.ROUTES)));
        readable.put(Scope.HOST, host);
        readable.forEach((scope, found) -> pairs.put(scope, ResourcePair.of(desired.in(scope), found)));
    }

    /** What was observed on the host, and in each container whose routes could be read. */
    Map<Scope, Observed> readable() {
        return readable;
    }

    /** The desired state, in which each container's resources name the devices that the kernel would give them. */
    Desired desiredWithDevices() {
        Map<Scope, List<DesiredResource>> scopes = new HashMap<>(desired.scopes());
        pairs.forEach((scope, paired) -> {
            if (!scope.equals(Scope.HOST)) {
                scopes.put(
                        scope,
                        paired.stream()
                                .filter(pair -> pair.desired() != null)
                                .map(pair -> new DesiredResource(pair.resource(), requireNonNull(pair.provenance())))
                                .toList());
            }
        });
        return desired.with(scopes);
    }

    /** netmoor's resources that are in the kernel and have the rules that they need. */
    Desired resourcesInForce() {
        Map<Scope, List<DesiredResource>> scopes = new HashMap<>(desired.scopes());
        pairs.forEach((scope, paired) -> scopes.put(scope, inForce(scope, paired)));
        return desired.with(scopes);
    }

    /** What the kernel lacks of a setting, and of its container's firewall, because a cutoff closes both directions. */
    List<TraceResult.Gap> gapsOf(Provenance setting) {
        return gaps.computeIfAbsent(setting, this::findGaps);
    }

    private List<DesiredResource> inForce(Scope scope, List<ResourcePair> paired) {
        List<DesiredResource> inForce = new ArrayList<>();
        for (ResourcePair pair : paired) {
            Resource observed = pair.observed();
            Provenance provenance = pair.provenance();
            if (observed != null
                    && (!scope.equals(Scope.HOST) || lackedBy(observed).isEmpty())) {
                inForce.add(new DesiredResource(
                        observed, provenance != null && observed.equals(pair.desired()) ? provenance : LEFT_OVER));
            }
        }
        return inForce;
    }

    private List<TraceResult.Gap> findGaps(Provenance setting) {
        Map<Provenance, Resource> missing = new LinkedHashMap<>();
        desired.restrictions().stream()
                .filter(restriction -> Objects.equals(restriction.provenance().container(), setting.container()))
                .forEach(restriction -> enforcement
                        .lackedBy(restriction)
                        .ifPresent(lacked -> missing.put(restriction.provenance(), lacked)));
        pairs.forEach((scope, paired) -> paired.stream()
                .filter(pair -> setting.equals(pair.provenance()))
                .flatMap(pair -> lackedBy(scope, pair).stream())
                .forEach(lacked -> missing.putIfAbsent(setting, lacked)));
        return missing.entrySet().stream()
                .map(gap -> new TraceResult.Gap(
                        gap.getKey().container(), gap.getKey().place(), describe(gap.getValue())))
                .toList();
    }

    private Optional<Resource> lackedBy(Scope scope, ResourcePair pair) {
        Resource resource = pair.resource();
        boolean present = resource.equals(pair.observed());
        if (!scope.equals(Scope.HOST)) {
            return present || !STEER_IN_CONTAINERS.contains(resource.kind()) ? Optional.empty() : Optional.of(resource);
        }
        // A foreign route or option can serve in place of netmoor's own, but a foreign set element cannot.
        return present && resource.kind().subsystem() != Subsystem.NFTABLES ? Optional.empty() : lackedBy(resource);
    }

    private Optional<Resource> lackedBy(Resource resource) {
        return enforcement
                .lackedBy(resource)
                .or(() -> missingAccepts.stream()
                        .filter(accept -> NEED_IPTABLES_ACCEPT.contains(resource.kind())
                                && resource.containerAddresses().stream()
                                        .anyMatch(address -> address.family()
                                                == accept.chain().family()))
                        .findFirst());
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
