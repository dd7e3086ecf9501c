package dev.netmoor.reconciler.loop.scope;

import com.google.common.collect.Maps;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Subsystem;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Holds one {@link RepairLimiter} for each subsystem of a scope that has needed a repair. */
final class RepairLimiters {
    private final Map<Subsystem, RepairLimiter> limiters = new EnumMap<>(Subsystem.class);

    /** Counts one repair for each subsystem that has any, and returns the subsystems whose repairs must wait. */
    Set<Subsystem> throttle(Stream<Change> repairs, Instant now) {
        Map<Subsystem, Boolean> allowed = new EnumMap<>(Subsystem.class);
        repairs.forEach(repair -> allowed.computeIfAbsent(
                repair.resource().kind().subsystem(),
                subsystem -> limiters.computeIfAbsent(subsystem, first -> new RepairLimiter())
                        .allows(repair, now)));
        limiters.forEach((subsystem, limiter) -> {
            if (!allowed.containsKey(subsystem)) {
                limiter.onNoDrift(now);
            }
        });
        return Maps.filterValues(allowed, Boolean.FALSE::equals).keySet();
    }

    void onNoDrift(Instant now) {
        limiters.values().forEach(limiter -> limiter.onNoDrift(now));
    }

    Stream<Instant> due() {
        return limiters.values().stream().flatMap(limiter -> limiter.due().stream());
    }

    Stream<Problem> problems() {
        return limiters.values().stream().flatMap(limiter -> limiter.problem().stream());
    }
}
