package dev.netmoor.reconciler.loop;

import com.google.common.collect.Sets;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.settings.Key;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Finds out when a process of the host starts or stops listening on one address of a published port. The kernel sends
 * no notification of that, so it is asked at each heartbeat for as long as a port is published.
 */
public final class ListenerPoll implements Loop.Listener {
    private final Supplier<List<Binding>> listeners;
    private final Runnable onChange;
    private List<Lease> leases = List.of();
    private List<Binding> known = List.of();

    public ListenerPoll(Supplier<List<Binding>> listeners, Runnable onChange) {
        this.listeners = listeners;
        this.onChange = onChange;
    }

    @Override
    public void passed(Report report, Duration took) {
        leases = report.desired().leases();
        known = report.inventory().host().listeners();
    }

    @Override
    public void heartbeat() {
        if (published().findAny().isEmpty()) {
            return;
        }
        List<Binding> now = listeners.get();
        boolean concerned = Sets.symmetricDifference(Set.copyOf(known), Set.copyOf(now)).stream()
                .filter(listener -> !listener.address().isAny())
                .anyMatch(listener -> published()
                        .anyMatch(
                                ports -> ports.contains(listener.ports().range().first())));
        known = now;
        if (concerned) {
            onChange.run();
        }
    }

    private Stream<PortRange> published() {
        return leases.stream()
                .filter(lease -> lease.key() == Key.PUBLISH && lease.holder() != null)
                .map(Lease::numbers);
    }
}
