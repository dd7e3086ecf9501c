package dev.netmoor.policies.routes;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * {@code host.routes} and {@code host.neighbors}.
 *
 * @param gateways the running containers that each gateway stands for
 */
public record HostRoutesPolicy(Settings settings, Map<Peer, List<ResolvedContainer>> gateways) implements Policy {

    public static void select(Topology topology, Selection selection) {
        Settings settings = topology.inventory().policy().host().settings();
        if (!settings.isEmpty()) {
            selection.addForHost(new HostRoutesPolicy(settings, GatewayProblems.candidates(settings, null, topology)));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (SourcedSetting<?> item : settings.items()) {
            Provenance provenance = Provenance.ofSetting(null, item);
            if (item.setting() instanceof Setting.DropRoute dropRoute) {
                ResolvedRoute.prefixes(dropRoute.destination())
                        .forEach(prefix -> output.addOnHost(Route.dropRoute(dropRoute.type(), prefix), provenance));
            } else if (item.setting() instanceof Setting.RouteVia via) {
                addRoute(via, provenance, output);
            } else if (item.setting() instanceof Setting.FixedNeighbor neighbor) {
                output.addOnHost(NeighborsPolicy.entryOf(neighbor), provenance);
            }
        }
    }

    private void addRoute(Setting.RouteVia via, Provenance provenance, PolicyOutput output) {
        boolean hasGateway = false;
        for (Cidr destination : ResolvedRoute.destinationsOf(via)) {
            Optional<IpAddress> gateway = addressOf(via.gateway(), destination.family());
            hasGateway |= gateway.isPresent();
            gateway.ifPresent(address -> ResolvedRoute.prefixes(destination)
                    .forEach(prefix -> output.addOnHost(Route.via(prefix, address, via.device()), provenance)));
        }
        GatewayProblems.ifFirewalled(requireNonNull(gateways.get(via.gateway())), provenance)
                .ifPresent(output::report);
        if (!hasGateway) {
            output.report(GatewayProblems.absent(via, provenance, "start that container on a bridge network"));
        }
    }

    private Optional<IpAddress> addressOf(Peer gateway, Family family) {
        if (gateway instanceof Peer.Addresses addresses) {
            return Optional.of(addresses.block().network()).filter(address -> address.family() == family);
        }
        return requireNonNull(gateways.get(gateway)).stream()
                .sorted(Comparator.comparing(candidate -> !candidate.isHealthy()))
                .flatMap(candidate -> candidate.routableAddress(family).stream())
                .map(EndpointAddress::ip)
                .findFirst();
    }
}
