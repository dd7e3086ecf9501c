package dev.netmoor.model.plan;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Predicts what renaming an interface does to the configuration that Docker gave it. A rename takes the interface down,
 * so only its IPv4 addresses and the kernel's routes for them survive.
 */
final class RenameEffects {
    private final Map<String, String> newNames = new HashMap<>();

    private final Observed observed;

    private RenameEffects(Observed observed) {
        this.observed = observed;
    }

    /** Returns the observed state with the foreign resources as they will be after all renames. */
    static Observed foresee(Observed observed, List<DesiredResource> wanted) {
        Map<VethId, String> asked = new HashMap<>();
        for (DesiredResource item : wanted) {
            if (item.resource() instanceof Interface wired && wired.name() != null) {
                asked.put(wired.wire(), wired.name());
            }
        }
        if (asked.isEmpty()) {
            return observed;
        }
        RenameEffects renaming = new RenameEffects(observed);
        for (Resource resource : observed.ours()) {
            if (resource instanceof Interface wired) {
                Optional.ofNullable(asked.get(wired.wire()))
                        .filter(name -> !name.equals(wired.name()))
                        .ifPresent(name -> renaming.newNames.put(requireNonNull(wired.name()), name));
            }
        }
        return new Observed(
                observed.ours(),
                observed.foreign().stream().flatMap(renaming::whatIsLeftOf).toList(),
                observed.unreadable());
    }

    private Stream<Resource> whatIsLeftOf(Resource foreign) {
        if (foreign instanceof Address address && newNames.containsKey(address.device())) {
            return address.address().family() == Family.IPV4
                    ? Stream.of(new Address(newNames.get(address.device()), address.address(), address.prefixLength()))
                    : Stream.empty();
        }
        if (foreign instanceof Route route && newNames.containsKey(route.device())) {
            return followsAnIpv4Address(route)
                    ? Stream.of(Route.onLink(route.destination(), newNames.get(route.device())))
                    : Stream.empty();
        }
        return Stream.of(foreign);
    }

    private boolean followsAnIpv4Address(Route route) {
        return route.destination().family() == Family.IPV4
                && observed.foreign(Address.class)
                        .anyMatch(address -> address.device().equals(route.device())
                                && address.subnet().equals(route.destination()));
    }
}
