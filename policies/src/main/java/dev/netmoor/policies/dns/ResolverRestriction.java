package dev.netmoor.policies.dns;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Optional;

/**
 * Why a container must not use Docker's resolver. dockerd asks the host's name servers from the host's namespace, where
 * neither the container's {@code egress} nor its routes apply. So netmoor answers in its place.
 *
 * @param forwards whether its {@code egress} may let a query reach some server
 * @param expectsAnswers whether its settings suggest that it needs outside names
 * @param hasGateway whether a default route of ours leads out of it, even from an internal network
 */
public record ResolverRestriction(Provenance provenance, boolean forwards, boolean expectsAnswers, boolean hasGateway) {
    private static final Traffic OVER_UDP = Traffic.of(Ports.parse("53/udp"));
    private static final List<Traffic> DNS = List.of(OVER_UDP, Traffic.of(Ports.parse("53/tcp")));

    /** Returns nothing if the container's settings permit the lookups that dockerd makes for it. */
    public static Optional<ResolverRestriction> of(Container container, Settings settings) {
        if (container.networkMode() != Container.NetworkMode.OWN || dockerdAsksFromWithin(container)) {
            return Optional.empty();
        }
        List<Setting.Allow> egress = settings.all(Setting.Allow.class).stream()
                .map(SourcedSetting::setting)
                .filter(item -> item.direction() == Direction.OUTBOUND)
                .toList();
        Optional<Provenance> firewall = Provenance.ofSetting(container.name(), Key.EGRESS, settings);
        List<SourcedSetting<?>> routes = settings.items().stream()
                .filter(item -> replacesDefaultRoute(item.setting()))
                .toList();
        boolean hasGateway = routes.stream().anyMatch(route -> route.setting() instanceof Setting.RouteVia);
        boolean forwards = firewall.isEmpty()
                || egress.stream().anyMatch(item -> DNS.stream().anyMatch(item.traffic()::contains));
        boolean namesDns = egress.stream().anyMatch(item -> DNS.contains(item.traffic()));
        return firewall.filter(provenance -> egress.stream().noneMatch(ResolverRestriction::letsTheHostResolve))
                .or(() -> routes.stream().findFirst().map(route -> Provenance.ofSetting(container.name(), route)))
                .map(provenance -> new ResolverRestriction(
                        provenance, forwards, namesDns || (forwards && hasGateway), hasGateway));
    }

    public static Optional<ResolverRestriction> of(ResolvedContainer container) {
        return of(container.docker(), container.settings());
    }

    /** dockerd asks the servers of {@code --dns} from the container's namespace, but some releases ask an IPv6 server from the host. */
    private static boolean dockerdAsksFromWithin(Container container) {
        Sandbox sandbox = container.sandbox();
        return sandbox != null
                && !sandbox.nameServers().isEmpty()
                && sandbox.nameServers().stream().allMatch(server -> server.family() == Family.IPV4);
    }

    private static boolean letsTheHostResolve(Setting.Allow item) {
        Peer peer = item.peer();
        return item.traffic().contains(OVER_UDP)
                && (peer == Peer.Keyword.HOST
                        || peer == Peer.Keyword.ANY
                        || peer.equals(new Peer.Addresses(Cidr.everything(Family.IPV4))));
    }

    private static boolean replacesDefaultRoute(Setting setting) {
        if (setting instanceof Setting.RouteVia via) {
            Cidr destination = via.destination();
            return via.gateway() != Peer.Keyword.HOST && (destination == null || destination.length() == 0);
        }
        return setting instanceof Setting.DropRoute dropRoute
                && dropRoute.destination().length() == 0;
    }
}
