package dev.netmoor.reconciler.loop;

import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Detects when a host process starts or stops listening on one address of a published port, or on a port that a
 * {@code localhost} setting uses. The kernel sends no notification for that, so this polls at each heartbeat while such
 * a port exists.
 */
public final class ListenerPoll implements Loop.Listener {
    private final Supplier<List<Binding>> listeners;
    private final Runnable onChange;
    private List<Lease> leases = List.of();
    private Collection<Settings> settings = List.of();
    private List<Container> containers = List.of();
    private List<Binding> known = List.of();

    public ListenerPoll(Supplier<List<Binding>> listeners, Runnable onChange) {
        this.listeners = listeners;
        this.onChange = onChange;
    }

    @Override
    public void onPass(Report report, Duration took) {
        leases = report.desired().leases();
        settings = report.desired().settings().values();
        containers = report.desired().docker().containers();
        known = report.inventory().host().listeners();
    }

    @Override
    public void onHeartbeat() {
        if (publishedPorts().findAny().isEmpty() && localhostPorts().findAny().isEmpty()) {
            return;
        }
        List<Binding> now = listeners.get();
        if (now.equals(known)) {
            return;
        }
        boolean concerned = Sets.symmetricDifference(Set.copyOf(known), Set.copyOf(now)).stream()
                .anyMatch(listener -> localhostPorts().anyMatch(listener.ports()::overlaps)
                        || (!listener.address().isAny()
                                && publishedPorts()
                                        .anyMatch(ports -> ports.contains(
                                                listener.ports().range().first()))));
        known = now;
        if (concerned) {
            onChange.run();
        }
    }

    /** An item without a port reaches the host's listeners only through a peer on the host's network. */
    private Stream<Ports> localhostPorts() {
        Stream<Ports> stated = settings.stream()
                .flatMap(each -> each.all(Setting.Localhost.class).stream())
                .map(item -> item.setting().port());
        if (settings.stream()
                .allMatch(each -> each.all(Setting.LocalhostAll.class).isEmpty())) {
            return stated;
        }
        return Stream.concat(
                stated,
                containers.stream()
                        .filter(container -> container.networkMode() == Container.NetworkMode.HOST)
                        .flatMap(container -> container.exposed().stream()));
    }

    private Stream<PortRange> publishedPorts() {
        return leases.stream()
                .filter(lease -> lease.key() == Key.PUBLISH && lease.holder() != null)
                .map(Lease::numbers);
    }
}
