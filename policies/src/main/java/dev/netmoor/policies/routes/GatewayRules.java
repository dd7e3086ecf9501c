package dev.netmoor.policies.routes;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.model.resource.routes.NextHop;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.links.IsolationExceptionPolicy;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The host's side of a container's {@code routes}. It opens the path to the gateway and closes every other path. */
record GatewayRules(ResolvedContainer container, Obstacles obstacles, PolicyOutput output) {

    void add(RoutingTable table) {
        table.drops().forEach(drop -> output.add(Scope.HOST, drop));
        for (RoutingTable.DivertedRange range : table.divertedRanges()) {
            Provenance provenance = container.provenance(range.route().item());
            Family family = range.addresses().family();
            reportUnenforced(range.route(), provenance);
            // Clients behind a route that drops are meant to get no reply, so only a gateway's ranges are masqueraded.
            if (range.route().exit() == ResolvedRoute.Exit.NEIGHBOR) {
                container.routableAddresses().stream()
                        .filter(address -> address.family() == family)
                        .forEach(address ->
                                output.addOnHost(new InboundMasquerade(address.ip(), range.addresses()), provenance));
                reportUnanswerableClients(family, provenance);
                range.route().usableGateway().ifPresent(gateway -> openPathTo(gateway, range.addresses(), provenance));
            }
        }
    }

    private void reportUnenforced(ResolvedRoute route, Provenance provenance) {
        if (container.lacksPorts()) {
            output.report(provenance.pending(
                    ProblemCode.VETH_NOT_FOUND,
                    "netmoor has not found its veth, so the host does not enforce its routes",
                    "if that lasts, restart the container"));
        }
        if (route.destination().length() == 0) {
            container.addresses(route.destination().family()).stream()
                    .map(EndpointAddress::network)
                    .filter(network -> !network.isRoutedByHost())
                    .forEach(network -> output.report(provenance.notice(
                            ProblemCode.TRAFFIC_UNFILTERED,
                            "its traffic on the network " + network.name()
                                    + " does not pass the host, so only its own routes restrict it there",
                            "give it no NET_ADMIN, or use a bridge network")));
        }
    }

    /** On a routed network the host has only a link-local IPv6 address, and the kernel does not masquerade with that. */
    private void reportUnanswerableClients(Family family, Provenance provenance) {
        boolean publishes = Stream.of(Key.PUBLISH, Key.SERVICE, Key.FLOATING_IP).anyMatch(container.keys()::contains);
        container
                .dnatTarget(family)
                .filter(target ->
                        publishes && family == Family.IPV6 && target.network().is(DriverConfig.Type.ROUTED))
                .ifPresent(target -> output.report(provenance.error(
                        ProblemCode.FORWARD_BLOCKED,
                        "its ports are published on the routed network "
                                + target.network().name() + ", where IPv6 clients that this route covers get no reply",
                        "use a bridge network instead, or route those clients via host")));
    }

    private void openPathTo(ResolvedRoute.Gateway gateway, AddressRange destinations, Provenance provenance) {
        Optional<Mac> mac = macOf(gateway);
        for (BridgePort port : container.ports()) {
            output.addOnHost(new NextHop(port.name(), mac.orElse(null), destinations), provenance);
        }
        List<EndpointAddress> addresses = container.addresses(destinations.family());
        if (gateway.address().isLinkLocal()
                && !addresses.isEmpty()
                && addresses.stream().allMatch(GatewayRules::isIsolated)) {
            output.report(provenance.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "its networks are isolated, and netmoor cannot open the way to the link-local gateway "
                            + gateway.address(),
                    "name the gateway's container, or its address in the network's subnet"));
        }
        for (EndpointAddress address : addresses) {
            if (address.network().subnetOf(gateway.address()).isPresent() && isIsolated(address)) {
                mac.ifPresent(
                        known -> output.addOnHost(new GatewayException(address.ip(), known, destinations), provenance));
                reachGatewayContainer(gateway, provenance);
                if (mac.isEmpty() && gateway.container() == null) {
                    output.report(provenance.pending(
                            ProblemCode.GATEWAY_ABSENT,
                            "the network " + address.network().name()
                                    + " is isolated, and no container on it has the address " + gateway.address(),
                            "start the gateway, or give its MAC in neighbors"));
                }
            }
        }
    }

    /** In IPv4, Docker treats any frame with an outside address as one that leaves an internal network. */
    private static boolean isIsolated(EndpointAddress address) {
        Network network = address.network();
        return network.bridge() != null
                && (!network.icc()
                        || (network.internal() && !network.isNetmoorNetwork() && address.family() == Family.IPV4));
    }

    private void reachGatewayContainer(ResolvedRoute.Gateway gateway, Provenance provenance) {
        ResolvedContainer server = gateway.container();
        PeerPath path = gateway.path();
        if (server == null || path == null) {
            return;
        }
        EndpointAddress from = requireNonNull(path.from());
        EndpointAddress to = requireNonNull(path.to());
        for (Obstacle obstacle : obstacles.ofException(from, server, to, List.of())) {
            output.report(provenance.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "it cannot reach " + server.name() + ": " + obstacle.cause(),
                    obstacle.cure()));
        }
        IsolationExceptionPolicy.addNeighborEntries(container, from, server, to, provenance, output);
    }

    private Optional<Mac> macOf(ResolvedRoute.Gateway gateway) {
        return container.settings().all(Setting.FixedNeighbor.class).stream()
                .map(SourcedSetting::setting)
                .filter(neighbor -> neighbor.address().equals(gateway.address()))
                .map(Setting.FixedNeighbor::mac)
                .findFirst()
                .or(() -> Optional.ofNullable(gateway.path())
                        .map(PeerPath::to)
                        .map(address -> address.endpoint().mac()));
    }
}
