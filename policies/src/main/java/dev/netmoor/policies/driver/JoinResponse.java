package dev.netmoor.policies.driver;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.networks.InterfacesPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What Docker is to set up in a container for one endpoint. Only Docker can do that before the first process runs.
 *
 * @param device the name under which its device waits on the host
 * @param prefix what Docker puts before the interface's number
 * @param routes with a gateway, or on the link
 * @param delegatedRoutes those of the routes that stand for the container's own settings
 */
public record JoinResponse(
        String device, String prefix, List<IpAddress> gateways, List<Route> routes, List<Route> delegatedRoutes) {
    private static final String USUAL_PREFIX = "eth";

    /**
     * Throws {@link BadInputException} if the container must not start: its network, a port that it asked Docker for, or its
     * firewall is not known to be in force.
     *
     * @param otherNetworks the IDs or names of the networks that it is yet to join
     */
    public static JoinResponse of(
            String endpointId,
            DriverState driverState,
            Desired desired,
            Observed host,
            List<Problem> problems,
            Set<String> otherNetworks) {
        DockerState docker = desired.docker();
        Container container = docker.containers().stream()
                .filter(known -> known.endpoints().stream()
                        .anyMatch(endpoint -> endpoint.id().equals(endpointId)))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "netmoor has not read Docker's state yet", "see netmoor status, and try again"));
        Endpoint endpoint = container.endpoints().stream()
                .filter(own -> own.id().equals(endpointId))
                .findFirst()
                .orElseThrow();
        Network network = docker.networks().stream()
                .filter(known -> known.id().equals(endpoint.networkId()))
                .findFirst()
                .orElseThrow();
        List<Network> others = docker.networks().stream()
                .filter(other -> !other.equals(network)
                        && (otherNetworks.contains(other.id()) || otherNetworks.contains(other.name())))
                .toList();
        boolean dockerMayPublish = others.stream()
                .anyMatch(other -> other.bridge() != null && !other.isNetmoorNetwork() && !other.internal());
        new StartGate(container, network, desired, dockerMayPublish).check(host, problems);

        // Docker refuses to join a network that one of the container's routes covers, and to add a route twice.
        List<Cidr> otherSubnets =
                others.stream().flatMap(other -> other.reach().stream()).toList();
        Set<Cidr> alreadyAdded = desired.in(Sandbox.unborn(container.id())).stream()
                .filter(each -> each.mode() == DesiredResource.Mode.ADOPT
                        && !each.provenance().source().equals(ProblemSource.network(network.name())))
                .map(each -> ((Route) each.resource()).destination())
                .collect(Collectors.toSet());
        List<Route> stated =
                container.isRunning() ? List.of() : desired.in(Sandbox.unborn(container.id()), Route.class);
        List<Route> delegated = stated.stream()
                .filter(route -> otherSubnets.stream().noneMatch(route.destination()::overlaps))
                .filter(route -> !alreadyAdded.contains(route.destination()))
                .flatMap(route -> delegable(route, network, endpoint, container).stream())
                .toList();

        List<IpAddress> gateways = new ArrayList<>();
        List<Route> routes = new ArrayList<>();
        for (IpAddress address : endpoint.addresses()) {
            routes.addAll(toGatewayAndSiblings(network, address));
            boolean diverted = stated.stream()
                    .anyMatch(route -> route.destination().family() == address.family()
                            && route.destination().length() <= 1);
            InterfacesPolicy.defaultRoute(network, address, "")
                    .filter(route -> !diverted)
                    .ifPresent(route -> Optional.ofNullable(route.gateway())
                            .ifPresentOrElse(gateways::add, () -> routes.add(route)));
        }
        routes.addAll(delegated);
        String ifname = Objects.requireNonNullElse(endpoint.ifname(), "");
        return new JoinResponse(
                driverState
                        .vethOf(network, endpoint)
                        .orElseThrow(
                                () -> new BadInputException("its Neutron port is gone", "start the container again"))
                        .parked(),
                ifname.matches(".*[^0-9]0") ? ifname.substring(0, ifname.length() - 1) : USUAL_PREFIX,
                gateways,
                routes,
                delegated);
    }

    /** The route to its own subnet comes with its address. Docker finds a link-local gateway's device by a route too. */
    private static List<Route> toGatewayAndSiblings(Network network, IpAddress address) {
        IpAddress gateway = network.gatewayFor(address).orElseThrow();
        Stream<Route> toGateway = gateway.family() == Family.IPV6 && gateway.isLinkLocal()
                ? Stream.of(Route.onLink(Cidr.of(gateway), ""))
                : Stream.empty();
        return Stream.concat(
                        toGateway,
                        InterfacesPolicy.routesWithin(network, address, "").stream()
                                .filter(route -> route.gateway() != null
                                        || !route.destination().contains(address)))
                .toList();
    }

    /** Docker cannot add a blackhole or unreachable route. An on-link route has the same effect until netmoor replaces it. */
    private static Optional<Route> delegable(Route route, Network network, Endpoint endpoint, Container container) {
        Optional<IpAddress> own = endpoint.address(route.destination().family());
        IpAddress gateway = route.gateway();
        if (gateway == null) {
            return own.filter(address -> route.type() != Route.Type.UNICAST
                            && !route.destination().network().isAny()
                            && container.endpoints().get(0).equals(endpoint)
                            && network.blocks().stream().noneMatch(route.destination()::equals))
                    .map(address -> Route.onLink(route.destination(), ""));
        }
        return own.filter(address -> network.gatewayFor(address).orElseThrow().equals(gateway)
                        || (!network.is(DriverConfig.Type.ROUTED)
                                && network.subnetOf(address).equals(network.subnetOf(gateway))))
                .map(address -> route);
    }
}
