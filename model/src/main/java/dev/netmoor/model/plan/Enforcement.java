package dev.netmoor.model.plan;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Tells what is in force on the host: an element counts only together with the rules that look it up. */
public final class Enforcement {
    private final Desired desired;
    private final Set<Resource> inKernel;
    private final Supplier<ListMultimap<Provenance, Resource>> desiredByProvenance;

    public Enforcement(Desired desired, Collection<Resource> onHost) {
        this.desired = desired;
        this.inKernel = new HashSet<>(onHost);
        this.desiredByProvenance = Suppliers.memoize(() -> desired.in(Scope.HOST).stream()
                .filter(each -> each.isMade() && each.resource().kind().subsystem() == Subsystem.NFTABLES)
                .collect(ImmutableListMultimap.toImmutableListMultimap(
                        DesiredResource::provenance, DesiredResource::resource)));
    }

    /** Returns the first thing that the kernel lacks for this resource to work: its table, its rules, or itself. */
    public Optional<Resource> lackedBy(Resource resource) {
        for (Resource needed : rulesFor(resource)) {
            if (!inKernel.contains(needed)) {
                return Optional.of(needed);
            }
        }
        return inKernel.contains(resource) ? Optional.empty() : Optional.of(resource);
    }

    public boolean isInForce(Resource resource) {
        return lackedBy(resource).isEmpty();
    }

    /** Returns the first thing that the kernel lacks for any of a setting's nftables resources. */
    public Optional<Resource> lackedBy(Provenance setting) {
        return firstLack(desiredByProvenance.get().get(setting).stream());
    }

    /** Returns the first thing that the kernel lacks to drop what it should. A missing allow rule opens nothing, so it does not count. */
    public Optional<Resource> lackedBy(Restriction restriction) {
        return firstLack(Stream.concat(
                restriction.needs().stream(),
                desiredByProvenance.get().get(restriction.provenance()).stream()
                        .filter(resource -> resource.kind().restricts())));
    }

    /** Returns the restrictions that are not in force, each with the first thing that it lacks. */
    public Map<Restriction, Resource> breaches() {
        Map<Restriction, Resource> breaches = new LinkedHashMap<>();
        desired.restrictions()
                .forEach(restriction -> lackedBy(restriction).ifPresent(lacked -> breaches.put(restriction, lacked)));
        return breaches;
    }

    private Optional<Resource> firstLack(Stream<Resource> resources) {
        return resources.filter(resource -> !isInForce(resource)).findFirst().flatMap(this::lackedBy);
    }

    private static List<Resource> rulesFor(Resource resource) {
        if (resource.kind().subsystem() != Subsystem.NFTABLES || resource instanceof Ruleset) {
            return List.of();
        }
        List<Resource> rules = new ArrayList<>();
        rules.add(new Ruleset(Ruleset.Table.holding(resource), true));
        Set<RuleFeature> features = resource.kind().location().ruleGroups();
        if (!features.isEmpty()) {
            rules.add(new Ruleset(Ruleset.Table.INET, true));
        }
        features.forEach(feature -> rules.add(new RuleGroup(feature)));
        return rules;
    }
}
