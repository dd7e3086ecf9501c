package dev.netmoor.model.plan;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.text.BadInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Names a container's interfaces, and finds the device that leads to an address. */
final class InterfaceNaming {
    private final Map<VethId, String> present = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private final Set<String> requestedNames = new HashSet<>();
    private final Map<String, String> byPlaceholder = new HashMap<>();

    /** The routes that exist, and those that the plan adds before they are needed. */
    private final List<Route> routes = new ArrayList<>();

    InterfaceNaming(Observed observed, List<DesiredResource> desired) {
        Set<VethId> staying = new HashSet<>();
        for (DesiredResource item : desired) {
            if (item.resource() instanceof Interface containerInterface) {
                staying.add(containerInterface.wire());
                Optional.ofNullable(containerInterface.name()).ifPresent(requestedNames::add);
            }
        }
        for (Resource resource : observed.ours()) {
            if (resource instanceof Interface containerInterface && staying.contains(containerInterface.wire())) {
                present.put(containerInterface.wire(), requireNonNull(containerInterface.name()));
            }
        }
        taken.addAll(present.values());
        observed.foreign(Device.class).forEach(device -> taken.add(device.name()));
        observed.foreign(Route.class).forEach(routes::add);
    }

    /**
     * Fills in the resource's device. Returns empty if the resource is on an interface that could not be named.
     *
     * @throws BadInputException if no device or name fits the resource
     */
    Optional<Resource> withDevice(Resource desired) {
        if (desired instanceof Interface containerInterface) {
            return Optional.of(name(containerInterface));
        }
        if (desired instanceof Address address) {
            return resolve(address.device())
                    .map(device -> new Address(device, address.address(), address.prefixLength()));
        }
        if (desired instanceof Route route && route.type() == Route.Type.UNICAST) {
            return deviceToward(route.gateway(), route.device()).map(device -> {
                Route resolved = new Route(route.type(), route.destination(), route.gateway(), device, route.metric());
                if (route.device() != null) {
                    routes.add(resolved);
                }
                return resolved;
            });
        }
        if (desired instanceof Neighbor neighbor) {
            return deviceToward(neighbor.address(), neighbor.device())
                    .map(device -> new Neighbor(neighbor.address(), neighbor.mac(), device));
        }
        return Optional.of(desired);
    }

    private Interface name(Interface desired) {
        String now = present.get(desired.wire());
        String name = Optional.ofNullable(desired.name())
                .or(() -> Optional.ofNullable(now))
                .orElseGet(this::firstFree);
        if (!name.equals(now) && !taken.add(name)) {
            throw new BadInputException(
                    "the container already has an interface named " + name,
                    "choose another name with ifname, or leave the choice to netmoor");
        }
        byPlaceholder.put(desired.wire().placeholder(), name);
        return desired.named(name);
    }

    private String firstFree() {
        return Stream.iterate(0, number -> number + 1)
                .map(number -> "eth" + number)
                .filter(name -> !taken.contains(name) && !requestedNames.contains(name))
                .findFirst()
                .orElseThrow();
    }

    private Optional<String> resolve(String device) {
        return device.startsWith("@") ? Optional.ofNullable(byPlaceholder.get(device)) : Optional.of(device);
    }

    private Optional<String> deviceToward(@Nullable IpAddress address, @Nullable String stated) {
        if (stated != null) {
            return resolve(stated);
        }
        if (requireNonNull(address).family() == Family.IPV6 && address.isLinkLocal()) {
            return Optional.of(routes.stream()
                    .filter(route -> address.equals(route.gateway()))
                    .flatMap(route -> Stream.ofNullable(route.device()))
                    .findFirst()
                    .orElseThrow(() -> new BadInputException(
                            address + " is link-local, so it could be on any device", "add \"dev NAME\"")));
        }
        return Optional.of(routes.stream()
                .filter(route -> route.type() == Route.Type.UNICAST
                        && route.gateway() == null
                        && route.destination().contains(address))
                .min(Comparator.comparingInt(
                                (Route route) -> -route.destination().length())
                        .thenComparingLong(Route::metric))
                .map(Route::device)
                .orElseThrow(() -> new BadInputException(
                        address + " is on no directly connected network that is up",
                        "use an address on a connected network, or bring that network's device up")));
    }
}
