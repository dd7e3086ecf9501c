package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.bindingAt;
import static dev.netmoor.actuators.nftables.Codecs.blockOf;
import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Refusal;
import dev.netmoor.model.resource.ResolverGuard;
import dev.netmoor.model.resource.Share;
import dev.netmoor.model.resource.VirtualAddress;
import java.util.List;

/** The elements of services.nft, refusals.nft and loopback.nft. */
final class ServiceCodecs {
    static final List<Codec<?>> ALL = List.of(
            new Codec<>(
                    Share.class,
                    "(virtual|published)_(shares|sticky)[46]",
                    ServiceCodecs::encodeShare,
                    ServiceCodecs::decodeShare),
            new Codec<>(
                    VirtualAddress.class,
                    "virtual[46]",
                    vip -> Element.of("virtual" + version(vip.address()), vip.address()),
                    element -> new VirtualAddress(element.address(0))),
            new Codec<>(
                    Refusal.class,
                    "refused[46]",
                    refusal -> Element.of(
                            "refused" + version(refusal.front().address()),
                            blockOf(refusal.front()),
                            Traffic.of(refusal.front().ports())),
                    element -> new Refusal(bindingAt(element, 0))),
            new Codec<>(
                    ResolverGuard.class,
                    "guarded_resolvers",
                    guard -> Element.of("guarded_resolvers", guard.server()),
                    element -> new ResolverGuard(element.address(0))),
            new Codec<>(
                    Redirect.class,
                    "redirects",
                    redirect -> new Element(
                            "redirects",
                            List.of(
                                    redirect.from().address(),
                                    Traffic.of(redirect.from().ports())),
                            List.of(redirect.target(), PortRange.of(redirect.targetPort()))),
                    element -> new Redirect(
                            bindingAt(element, 0),
                            element.value(0, IpAddress.class),
                            element.value(1, PortRange.class).first())));

    private ServiceCodecs() {}

    private static Element encodeShare(Share share) {
        return new Element(
                (share.virtual() ? "virtual_" : "published_")
                        + (share.sticky() ? "sticky" : "shares")
                        + version(share.target()),
                List.of(
                        blockOf(share.front()),
                        Traffic.of(share.front().ports()),
                        new PortRange(share.firstBucket(), share.lastBucket())),
                List.of(share.target(), PortRange.of(share.targetPort())));
    }

    private static Share decodeShare(Element element) {
        PortRange buckets = element.key(2, PortRange.class);
        return new Share(
                bindingAt(element, 0),
                element.set().startsWith("virtual"),
                element.set().contains("sticky"),
                buckets.first(),
                buckets.last(),
                element.value(0, IpAddress.class),
                element.value(1, PortRange.class).first());
    }
}
