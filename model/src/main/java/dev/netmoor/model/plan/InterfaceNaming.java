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
    private final Set<String> askedFor = new HashSet<>();
    private final Map<String, String> byPlaceholder = new HashMap<>();

    /** The routes that exist, and those that the plan adds before they are needed. */
    private final List<Route> routes = new ArrayList<>();

    InterfaceNaming(Observed observed, List<DesiredResource> wanted) {
        Set<VethId> staying = new HashSet<>();
        for (DesiredResource item : wanted) {
            if (item.resource() instanceof Interface wired) {
                staying.add(wired.wire());
                Optional.ofNullable(wired.name()).ifPresent(askedFor::add);
            }
        }
        for (Resource resource : observed.ours()) {
            if (resource instanceof Interface wired && staying.contains(wired.wire())) {
                present.put(wired.wire(), requireNonNull(wired.name()));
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
    Optional<Resource> withDevice(Resource wanted) {
        if (wanted instanceof Interface wired) {
            return Optional.of(name(wired));
        }
        if (wanted instanceof Address address) {
            return resolve(address.device())
                    .map(device -> new Address(device, address.address(), address.prefixLength()));
        }
        if (wanted instanceof Route route && route.type() == Route.Type.UNICAST) {
            return deviceToward(route.gateway(), route.device()).map(device -> {
                Route placed = new Route(route.type(), route.destination(), route.gateway(), device, route.metric());
                if (route.device() != null) {
                    routes.add(placed);
                }
                return placed;
            });
        }
        if (wanted instanceof Neighbor neighbor) {
            return deviceToward(neighbor.address(), neighbor.device())
                    .map(device -> new Neighbor(neighbor.address(), neighbor.mac(), device));
        }
        return Optional.of(wanted);
    }

    private Interface name(Interface wanted) {
        String now = present.get(wanted.wire());
        String name = Optional.ofNullable(wanted.name())
                .or(() -> Optional.ofNullable(now))
                .orElseGet(this::firstFree);
        if (!name.equals(now) && !taken.add(name)) {
            throw new BadInputException(
                    "the container already has an interface named " + name,
                    "choose another name with ifname, or leave the choice to netmoor");
        }
        byPlaceholder.put(wanted.wire().placeholder(), name);
        return wanted.named(name);
    }

    private String firstFree() {
        return Stream.iterate(0, number -> number + 1)
                .map(number -> "eth" + number)
                .filter(name -> !taken.contains(name) && !askedFor.contains(name))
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
