package dev.netmoor.policies;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.DeviceOption;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Sysctl;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A host as {@code why} sees it: either with all that the settings want, or with what the kernel holds. */
final class TracedHost {
    private final Roster roster;
    private final Desired resources;
    private final Map<Scope, Observed> observed;
    private final ListMultimap<Class<?>, Wanted> onHost;
    private final Entrances entrances;
    private final Obstacles obstacles;
    private final Firewalls firewalls;
    private final Map<String, ContainerRoutes> routes = new HashMap<>();

    /** Without {@code held}, the firewalls are taken to be as the settings say. */
    TracedHost(Roster roster, Desired resources, Map<Scope, Observed> observed, @Nullable HeldFirewall held) {
        this.roster = roster;
        this.resources = resources;
        this.observed = observed;
        this.onHost = Multimaps.index(
                resources.in(Scope.HOST), wanted -> wanted.resource().getClass());
        this.entrances = new Entrances(roster, resources);
        this.obstacles = new Obstacles(roster);
        this.firewalls = new Firewalls(roster, held);
    }

    Roster roster() {
        return roster;
    }

    Desired resources() {
        return resources;
    }

    Entrances entrances() {
        return entrances;
    }

    Obstacles obstacles() {
        return obstacles;
    }

    Firewalls firewalls() {
        return firewalls;
    }

    /** The first such resource on the host. */
    <R extends Resource> Optional<Wanted> first(Class<R> type, Predicate<R> matches) {
        return onHost.get(type).stream()
                .filter(wanted -> matches.test(type.cast(wanted.resource())))
                .findFirst();
    }

    ContainerRoutes routesOf(Member member) {
        return routes.computeIfAbsent(
                member.name(),
                name -> new ContainerRoutes(
                        roster, member, resources.in(member.sandbox()), observed.get(member.sandbox())));
    }

    /** Docker's API does not say. Without the proxy, Docker turns hairpin mode on for each of its containers. */
    boolean hasDockerProxy() {
        return observed.getOrDefault(Scope.HOST, Observed.NOTHING)
                .foreign(DeviceOption.class)
                .filter(option -> option.option() == DeviceOption.Option.HAIRPIN && option.on())
                .noneMatch(option -> roster.inventory().host().bridgePorts().stream()
                        .anyMatch(port -> port.name().equals(option.device())));
    }

    /** Whether br_netfilter shows the frames of this seat's bridge to the host's NAT and filter. */
    boolean filtersBridged(Roster.Seat seat) {
        Family family = seat.address().family();
        String bridge = seat.network().bridge();
        if (bridge == null) {
            return false;
        }
        DeviceOption.Option option =
                family == Family.IPV4 ? DeviceOption.Option.NF_CALL_IPTABLES : DeviceOption.Option.NF_CALL_IP6TABLES;
        DeviceOption own = new DeviceOption(bridge, option, true);
        List<Resource> foreign =
                observed.getOrDefault(Scope.HOST, Observed.NOTHING).foreign();
        return first(DeviceOption.class, own::equals).isPresent()
                || foreign.contains(own)
                || foreign.contains(Sysctl.filteringAllBridges(family));
    }
}
