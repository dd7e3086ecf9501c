package dev.netmoor.policies.dns;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.ProblemSource;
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
 * Why netmoor answers a container's lookups in the place of Docker's resolver. dockerd asks the host's name servers from the
 * host's namespace, where neither the container's firewall nor its routes apply. And {@code dns:} items and the audit
 * need to see the answers.
 *
 * @param expectsAnswers whether its settings suggest that it needs outside names
 * @param hasGateway whether a default route of ours leads out of it, even from an internal network
 * @param needsEveryLookup whether netmoor must also answer on a network where Docker has no resolver
 */
public record ResolverRestriction(
        Provenance provenance,
        OutsideLookups lookups,
        boolean expectsAnswers,
        boolean hasGateway,
        boolean needsEveryLookup) {

    /** Returns nothing if the container's settings permit the lookups that dockerd makes for it. */
    public static Optional<ResolverRestriction> of(Container container, Settings settings, ResolverContext context) {
        if (container.networkMode() != Container.NetworkMode.OWN) {
            return Optional.empty();
        }
        String name = container.name();
        LookupRights rights = new LookupRights(settings);
        List<SourcedSetting<?>> routes = settings.items().stream()
                .filter(item -> replacesDefaultRoute(item.setting()))
                .toList();
        boolean hasGateway = routes.stream().anyMatch(route -> route.setting() instanceof Setting.RouteVia);
        // A query from the host would bypass a route through a gateway, such as a VPN.
        OutsideLookups.Source trusted = routes.isEmpty() ? OutsideLookups.Source.HOST : OutsideLookups.Source.CONTAINER;

        if (settings.auditMode().isPresent()) {
            return Optional.of(new ResolverRestriction(
                    Provenance.ofSetting(name, settings.auditMode().get()),
                    new OutsideLookups(rights.names(), trusted, trusted),
                    true,
                    hasGateway,
                    true));
        }
        if (context.closedOutbound() != null && !settings.isStatedByUser(Key.EGRESS) && !hasGateway) {
            Provenance closed = Provenance.inPolicy(
                    context.closedOutbound(), ProblemSource.Type.HOST, Direction.OUTBOUND.toString());
            return dockerdAsksFromWithin(container)
                    ? Optional.empty()
                    : Optional.of(new ResolverRestriction(
                            closed.forContainer(name), OutsideLookups.NONE, false, false, false));
        }

        boolean hostResolves = rights.letsTheHostResolve() && routes.isEmpty() && !dockerdAsksFromWithin(container);
        boolean needsHostsServers =
                hostResolves && rights.excludesPrivateServers() && !context.dockerdAsksFromHost(container);
        boolean needsEveryLookup = needsHostsServers || !rights.names().isEmpty();
        if (!needsEveryLookup && (hostResolves || dockerdAsksFromWithin(container))) {
            return Optional.empty();
        }
        boolean forwards = rights.reachesSomeServer();
        OutsideLookups lookups = new OutsideLookups(
                rights.names(),
                trusted,
                hostResolves ? trusted : forwards ? OutsideLookups.Source.CONTAINER : OutsideLookups.Source.NOWHERE);
        return Provenance.ofSetting(name, Key.EGRESS, settings)
                .filter(egress -> needsEveryLookup || !rights.letsTheHostResolve())
                .or(() -> routes.stream().findFirst().map(route -> Provenance.ofSetting(name, route)))
                .or(() -> Provenance.ofSetting(name, Key.DENY, settings))
                .map(provenance -> new ResolverRestriction(
                        provenance,
                        lookups,
                        rights.namesDnsPort() || (forwards && hasGateway),
                        hasGateway,
                        needsEveryLookup));
    }

    static Optional<ResolverRestriction> of(ResolvedContainer container, ResolverContext context) {
        return of(container.docker(), container.settings(), context);
    }

    /** dockerd asks the servers of {@code --dns} from the container's namespace, but some releases ask an IPv6 server from the host. */
    private static boolean dockerdAsksFromWithin(Container container) {
        Sandbox sandbox = container.sandbox();
        return sandbox != null
                && !sandbox.nameServers().isEmpty()
                && sandbox.nameServers().stream().allMatch(server -> server.family() == Family.IPV4);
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
