package dev.netmoor.policies.resolve;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Leases;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Groups containers into services. A member keeps its number for as long as its container exists. */
public final class ReplicaNumbering {
    private record Group(String name, String project) {}

    private final ListMultimap<String, Lease> leases;

    private ReplicaNumbering(List<Lease> earlier) {
        leases = Multimaps.index(Leases.withKey(earlier, Key.SERVICE), Lease::item);
    }

    /** Returns the services in order of name. */
    public static List<Service> of(List<ResolvedContainer> members, List<Lease> earlier) {
        Map<Group, List<ResolvedContainer>> groups =
                new TreeMap<>(Comparator.comparing(Group::name).thenComparing(Group::project));
        members.stream()
                .filter(member -> member.service().isPresent())
                .sorted(Comparator.comparing(member -> member.docker().startedAt()))
                .forEachOrdered(member -> member.service()
                        .ifPresent(name -> groups.computeIfAbsent(
                                        new Group(
                                                name, member.docker().project().orElse("")),
                                        first -> new ArrayList<>())
                                .add(member)));
        ReplicaNumbering numbering = new ReplicaNumbering(groups.isEmpty() ? List.of() : earlier);
        return groups.entrySet().stream()
                .map(group -> numbering.service(group.getKey(), group.getValue()))
                .toList();
    }

    private Service service(Group group, List<ResolvedContainer> members) {
        List<Lease> earlier = leases.get(Service.qualified(group.name(), group.project()));
        Map<String, Integer> byRun = new HashMap<>();
        Map<String, Integer> byName = new HashMap<>();
        for (Lease lease : earlier) {
            byRun.put(lease.holder(), lease.numbers().first());
            byName.put(lease.container(), lease.numbers().first());
        }
        SortedMap<Integer, ResolvedContainer> numbered = new TreeMap<>();
        List<ResolvedContainer> waiting = new ArrayList<>(members);
        List<Function<ResolvedContainer, @Nullable Integer>> claims = List.of(
                member -> byRun.get(member.runId()),
                member -> byName.get(member.name()),
                member -> member.docker().composeNumber().orElse(null));
        for (Function<ResolvedContainer, @Nullable Integer> claim : claims) {
            waiting.removeIf(member -> {
                Integer number = claim.apply(member);
                return number != null && numbered.putIfAbsent(number, member) == null;
            });
        }
        Set<Integer> leased = Set.copyOf(byName.values());
        Iterator<Integer> free = Stream.iterate(1, number -> number + 1)
                .filter(number -> !numbered.containsKey(number) && !leased.contains(number))
                .iterator();
        waiting.forEach(member -> numbered.put(free.next(), member));
        return new Service(group.name(), group.project(), numbered);
    }
}
