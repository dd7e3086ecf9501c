package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.bindingAt;
import static dev.netmoor.actuators.nftables.Codecs.blockOf;
import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.model.resource.services.VirtualAddress;
import java.util.List;

/** The codecs for the sets in services.nft, refusals.nft and loopback.nft. */
final class ServiceCodecs {
    static final Codec<BackendBuckets> BACKEND_BUCKETS = new Codec<>(
            BackendBuckets.class,
            "(virtual|published)_(shares|sticky)[46]",
            ServiceCodecs::encodeBuckets,
            ServiceCodecs::decodeBuckets);

    static final Codec<VirtualAddress> VIP = new Codec<>(
            VirtualAddress.class,
            "virtual[46]",
            vip -> Element.of("virtual" + version(vip.address()), vip.address()),
            element -> new VirtualAddress(element.address(0)));

    static final Codec<RejectPort> REJECT_PORT = new Codec<>(
            RejectPort.class,
            "refused[46]",
            rejectPort -> Element.of(
                    "refused" + version(rejectPort.front().address()),
                    blockOf(rejectPort.front()),
                    Traffic.of(rejectPort.front().ports())),
            element -> new RejectPort(bindingAt(element, 0)));

    static final Codec<ResolverFilter> RESOLVER_FILTER = new Codec<>(
            ResolverFilter.class,
            "guarded_resolvers",
            filter -> Element.of("guarded_resolvers", filter.server()),
            element -> new ResolverFilter(element.address(0)));

    static final Codec<Redirect> REDIRECT = new Codec<>(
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
                    element.value(1, PortRange.class).first()));

    private ServiceCodecs() {}

    private static Element encodeBuckets(BackendBuckets backend) {
        return new Element(
                (backend.virtual() ? "virtual_" : "published_")
                        + (backend.sticky() ? "sticky" : "shares")
                        + version(backend.target()),
                List.of(
                        blockOf(backend.front()),
                        Traffic.of(backend.front().ports()),
                        new PortRange(backend.firstBucket(), backend.lastBucket())),
                List.of(backend.target(), PortRange.of(backend.targetPort())));
    }

    private static BackendBuckets decodeBuckets(Element element) {
        PortRange buckets = element.key(2, PortRange.class);
        return new BackendBuckets(
                bindingAt(element, 0),
                element.set().startsWith("virtual"),
                element.set().contains("sticky"),
                buckets.first(),
                buckets.last(),
                element.value(0, IpAddress.class),
                element.value(1, PortRange.class).first());
    }
}
