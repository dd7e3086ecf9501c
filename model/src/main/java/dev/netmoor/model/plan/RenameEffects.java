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
    static Observed predict(Observed observed, List<DesiredResource> desired) {
        Map<VethId, String> requestedNames = new HashMap<>();
        for (DesiredResource item : desired) {
            if (item.resource() instanceof Interface containerInterface && containerInterface.name() != null) {
                requestedNames.put(containerInterface.wire(), containerInterface.name());
            }
        }
        if (requestedNames.isEmpty()) {
            return observed;
        }
        RenameEffects effects = new RenameEffects(observed);
        for (Resource resource : observed.ours()) {
            if (resource instanceof Interface containerInterface) {
                Optional.ofNullable(requestedNames.get(containerInterface.wire()))
                        .filter(name -> !name.equals(containerInterface.name()))
                        .ifPresent(name -> effects.newNames.put(requireNonNull(containerInterface.name()), name));
            }
        }
        return new Observed(
                observed.ours(),
                observed.foreign().stream().flatMap(effects::afterRename).toList(),
                observed.unreadable());
    }

    private Stream<Resource> afterRename(Resource foreign) {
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
