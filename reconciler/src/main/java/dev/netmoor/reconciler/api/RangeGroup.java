package dev.netmoor.reconciler.api;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Items that are shown as one: a single item, or the forwards that make up a port range. */
record RangeGroup<T>(
        T first, @Nullable String before, @Nullable String after) {

    /** Merges adjacent items that have the same group key and consecutive ports both before and after. */
    static <T> List<RangeGroup<T>> of(
            List<T> items,
            Function<T, @Nullable Resource> before,
            Function<T, @Nullable Resource> after,
            Function<T, Object> groupKey) {
        List<RangeGroup<T>> runs = new ArrayList<>();
        int start = 0;
        for (int end = 0; end < items.size(); end++) {
            T last = items.get(end);
            T next = end + 1 < items.size() ? items.get(end + 1) : null;
            if (next == null
                    || !follows(before.apply(last), before.apply(next))
                    || !follows(after.apply(last), after.apply(next))
                    || !groupKey.apply(last).equals(groupKey.apply(next))) {
                T first = items.get(start);
                String earlier = text(before.apply(first), before.apply(last));
                boolean isUnchanged = Objects.equals(before.apply(first), after.apply(first));
                runs.add(new RangeGroup<>(
                        first, earlier, isUnchanged ? earlier : text(after.apply(first), after.apply(last))));
                start = end + 1;
            }
        }
        return runs;
    }

    private static boolean follows(@Nullable Resource one, @Nullable Resource next) {
        return (one == null && next == null)
                || (one instanceof PortForward lower
                        && next instanceof PortForward higher
                        && lower.targetPorts().last() + 1
                                == higher.targetPorts().first()
                        && PortView.rangesOf(List.of(lower, higher)).size() == 1);
    }

    private static @Nullable String text(@Nullable Resource first, @Nullable Resource last) {
        if (first instanceof PortForward lowest && last instanceof PortForward highest && !lowest.equals(highest)) {
            Ports from = lowest.from().ports();
            Ports all = new Ports(
                    from.protocol(), span(from.range(), highest.from().ports().range()));
            return "port " + new Binding(lowest.from().address(), all) + " -> "
                    + lowest.target().bracketed() + ":" + span(lowest.targetPorts(), highest.targetPorts());
        }
        return Objects.toString(first, null);
    }

    private static PortRange span(PortRange lowest, PortRange highest) {
        return new PortRange(lowest.first(), highest.last());
    }
}
