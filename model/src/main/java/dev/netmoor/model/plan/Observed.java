package dev.netmoor.model.plan;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableSortedMap;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.routes.Route;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The resources that one scope holds now.
 *
 * @param ours the resources that carry netmoor's mark
 * @param foreign the devices, addresses, routes, neighbors and options that belong to others
 * @param unreadable the subsystems that could not be read, with the errors; these must not be treated as empty
 */
public record Observed(
        @JsonProperty("ours") List<Resource> ours,
        @JsonProperty("foreign") List<Resource> foreign,
        @JsonProperty("unreadable") Map<Subsystem, ErrorDetail> unreadable) {
    public static final Observed NOTHING = new Observed(List.of(), List.of());

    public Observed {
        ours = ChunkedList.copyOf(ours);
        foreign = List.copyOf(foreign);
        unreadable = ImmutableSortedMap.copyOf(unreadable);
    }

    public Observed(List<? extends Resource> ours, List<? extends Resource> foreign) {
        this(List.copyOf(ours), List.copyOf(foreign), Map.of());
    }

    /** Returns a copy in which the routes that are to be adopted count as ours. */
    public Observed adopting(List<DesiredResource> desired) {
        Set<Object> adoptionKeys = desired.stream()
                .filter(item -> item.mode() == DesiredResource.Mode.ADOPT)
                .map(item -> adoptionKey((Route) item.resource()))
                .collect(Collectors.toSet());
        if (adoptionKeys.isEmpty()) {
            return this;
        }
        Predicate<Resource> adopted = resource -> resource instanceof Route route
                && route.type() == Route.Type.UNICAST
                && adoptionKeys.contains(adoptionKey(route));
        return new Observed(
                Stream.concat(ours.stream(), foreign.stream().filter(adopted)).toList(),
                foreign.stream().filter(adopted.negate()).toList(),
                unreadable);
    }

    private static Object adoptionKey(Route route) {
        return List.of(route.key(), Optional.ofNullable(route.gateway()));
    }

    /** Drops our resources outside the read set, because a diff of only that set would remove them. */
    public Observed within(ReadSet readSet) {
        return new Observed(ours.stream().filter(readSet::covers).toList(), foreign, unreadable);
    }

    /** Returns the later reading, keeping the earlier foreign resources of subsystems that were not fully read. */
    public Observed renewed(Set<Subsystem> whole, Observed later) {
        Predicate<Resource> read = resource -> whole.contains(resource.kind().subsystem());
        return new Observed(
                later.ours,
                whole.isEmpty()
                        ? foreign
                        : Stream.concat(
                                        foreign.stream().filter(read.negate()),
                                        later.foreign.stream().filter(read))
                                .toList(),
                later.unreadable);
    }

    public <R extends Resource> Stream<R> foreign(Class<R> type) {
        return foreign.stream().filter(type::isInstance).map(type::cast);
    }
}
