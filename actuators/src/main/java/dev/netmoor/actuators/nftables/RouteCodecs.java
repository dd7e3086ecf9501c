package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.routes.DestinationCheck;
import dev.netmoor.model.resource.routes.DestinationDrop;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.model.resource.routes.NextHop;

/** The codecs for the sets in inet/routes.nft and bridge/routes.nft. */
final class RouteCodecs {
    static final Codec<DestinationCheck> DESTINATION_CHECK = new Codec<>(
            DestinationCheck.class,
            "route_guards",
            check -> Element.of("route_guards", check.port()),
            element -> new DestinationCheck(element.device(0)));

    static final Codec<DestinationDrop> DESTINATION_DROP = new Codec<>(
            DestinationDrop.class,
            "(port|device)_diversions[46]",
            drop -> Element.of(
                    (drop.bridged() ? "port" : "device") + "_diversions"
                            + version(drop.destinations().first()),
                    drop.device(),
                    drop.destinations()),
            element -> new DestinationDrop(element.device(0), element.set().startsWith("port"), element.range(1)));

    static final Codec<NextHop> NEXT_HOP = new Codec<>(
            NextHop.class,
            "(known|unknown)_next_hops[46]",
            RouteCodecs::encodeNextHop,
            element -> element.set().startsWith("known")
                    ? new NextHop(element.device(0), element.key(1, Mac.class), element.range(2))
                    : new NextHop(element.device(0), null, element.range(1)));

    static final Codec<GatewayException> GATEWAY_EXCEPTION = new Codec<>(
            GatewayException.class,
            "gateway_passages[46]",
            exception -> Element.of(
                    "gateway_passages" + version(exception.from()),
                    exception.from(),
                    exception.gateway(),
                    exception.destinations()),
            element -> new GatewayException(element.address(0), element.key(1, Mac.class), element.range(2)));

    static final Codec<InboundMasquerade> INBOUND_MASQUERADE = new Codec<>(
            InboundMasquerade.class,
            "inbound_masquerades[46]",
            masquerade -> Element.of(
                    "inbound_masquerades" + version(masquerade.target()), masquerade.target(), masquerade.clients()),
            element -> new InboundMasquerade(element.address(0), element.range(1)));

    private RouteCodecs() {}

    private static Element encodeNextHop(NextHop hop) {
        String version = version(hop.destinations().first());
        return hop.gateway() == null
                ? Element.of("unknown_next_hops" + version, hop.port(), hop.destinations())
                : Element.of("known_next_hops" + version, hop.port(), hop.gateway(), hop.destinations());
    }
}
