package dev.netmoor.policies.runtime;

import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.AddressedInterface;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells which of a starting container's interfaces belongs to which of its networks. Docker says so only after the start. */
public final class EndpointMatcher {
    private EndpointMatcher() {}

    /** Returns an endpoint for each network that has addresses, or throws {@link BadInputException}. */
    public static Map<Network, Endpoint> match(
            List<Network> networks, List<AddressedInterface> interfaces, DriverState driverState) {
        Map<Network, Endpoint> endpoints = new HashMap<>();
        List<AddressedInterface> spare = new ArrayList<>(interfaces);
        List<Network> unmatched = new ArrayList<>();
        for (Network network : networks) {
            Optional<AddressedInterface> found = spare.stream()
                    .filter(candidate -> candidate.addresses().stream()
                            .anyMatch(address -> network.subnetOf(address).isPresent()))
                    .findFirst();
            if (found.isPresent()) {
                spare.remove(found.get());
                endpoints.put(network, endpointOf(network, found.get(), driverState));
            } else if (network.isRoutedByHost()) {
                unmatched.add(network);
            }
        }
        // dockerd can give its default network another subnet as it starts, and serves no API yet to say so.
        if (unmatched.size() == 1
                && spare.size() == 1
                && unmatched.get(0).name().equals(Network.DEFAULT)) {
            endpoints.put(unmatched.get(0), endpointOf(unmatched.get(0), spare.get(0), driverState));
        } else if (!unmatched.isEmpty()) {
            throw new BadInputException(
                    "the container has no address in the subnets that netmoor knows for the network "
                            + unmatched.get(0).name(),
                    "see netmoor status, and start the container again");
        }
        return endpoints;
    }

    private static Endpoint endpointOf(Network network, AddressedInterface found, DriverState driverState) {
        // An address within the subnets goes first, because --link-local-ip and router advertisements add others.
        List<IpAddress> addresses = Stream.of(Family.values())
                .flatMap(family -> found.addresses().stream()
                        .filter(address -> address.family() == family && !address.isLinkLocal())
                        .filter(address -> network.subnetOf(address).isPresent()
                                || network.name().equals(Network.DEFAULT))
                        .min(Comparator.comparing(
                                address -> network.subnetOf(address).isEmpty()))
                        .stream())
                .toList();
        return driverState.endpoints().stream()
                .map(DriverState.DriverEndpoint::endpoint)
                .filter(known -> known.networkId().equals(network.id())
                        && known.stage().compareTo(Endpoint.Stage.PRESENT) <= 0
                        && !Collections.disjoint(known.addresses(), addresses))
                .reduce((earlier, later) -> later)
                .orElseGet(() -> Endpoint.of(network.id(), found.mac(), addresses));
    }
}
