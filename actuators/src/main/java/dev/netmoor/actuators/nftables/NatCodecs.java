package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.portsOrRanges;
import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.ports.SourceNat;
import java.util.List;

/** The codecs for the sets in ports.nft and localhost.nft. */
final class NatCodecs {
    static final Codec<PortForward> PORT = new Codec<>(
            PortForward.class,
            "(bound|wildcard)_(ports|ranges)[46]",
            NatCodecs::encodeForward,
            NatCodecs::decodeForward);

    static final Codec<PortExemption> PORT_EXEMPTION = new Codec<>(
            PortExemption.class,
            "exempt_ports[46]",
            exemption -> Element.of(
                    "exempt_ports" + version(exemption.listener().address()),
                    exemption.listener().address(),
                    Traffic.of(exemption.listener().ports())),
            element -> new PortExemption(new Binding(element.address(0), element.ports())));

    static final Codec<AddressForward> FLOATING_IP = new Codec<>(
            AddressForward.class,
            "floating[46]",
            forward -> new Element(
                    "floating" + version(forward.from()), List.of(forward.from()), List.of(forward.target())),
            element -> new AddressForward(element.address(0), element.value(0, IpAddress.class)));

    static final Codec<SourceNat> SNAT = new Codec<>(
            SourceNat.class,
            "sources[46]",
            snat -> new Element("sources" + version(snat.address()), List.of(snat.address()), List.of(snat.source())),
            element -> new SourceNat(element.address(0), element.value(0, IpAddress.class)));

    static final Codec<Masquerade> MASQUERADE = new Codec<>(
            Masquerade.class,
            "masquerades[46]",
            masquerade -> Element.of(
                    "masquerades" + version(masquerade.subnet().network()), masquerade.bridge(), masquerade.subnet()),
            element -> new Masquerade(element.device(0), element.block(1)));

    static final Codec<Hairpin> HAIRPIN = new Codec<>(
            Hairpin.class,
            "hairpins[46]",
            hairpin -> Element.of(
                    "hairpins" + version(hairpin.target()), hairpin.bridge(), hairpin.target(), hairpin.target()),
            element -> new Hairpin(element.device(0), element.address(1)));

    static final Codec<LoopbackForward> LOOPBACK_FORWARD = new Codec<>(
            LoopbackForward.class,
            "loopback_forwards",
            forward -> Element.of(
                    "loopback_forwards",
                    forward.device(),
                    forward.client(),
                    forward.dialled().address(),
                    Traffic.of(forward.dialled().ports())),
            element -> new LoopbackForward(
                    element.device(0), element.address(1), new Binding(element.address(2), element.ports())));

    static final Codec<LoopbackGuard> LOOPBACK_GUARD = new Codec<>(
            LoopbackGuard.class,
            "loopback_guards",
            guard -> Element.of("loopback_guards", guard.device()),
            element -> new LoopbackGuard(element.device(0)));

    private NatCodecs() {}

    private static Element encodeForward(PortForward forward) {
        IpAddress address = forward.from().address();
        Ports ports = forward.from().ports();
        String set = portsOrRanges(ports) + version(address);
        List<Object> value = ports.range().size() == 1
                ? List.of(forward.target(), forward.targetPorts())
                : List.of(forward.target());
        return address.isAny()
                ? new Element("wildcard_" + set, List.of(Traffic.of(ports)), value)
                : new Element("bound_" + set, List.of(address, Traffic.of(ports)), value);
    }

    private static PortForward decodeForward(Element element) {
        IpAddress target = element.value(0, IpAddress.class);
        IpAddress address = element.set().startsWith("bound_") ? element.address(0) : IpAddress.any(target.family());
        Ports ports = element.ports();
        PortRange targetPorts = ports.range().size() == 1 ? element.value(1, PortRange.class) : ports.range();
        return new PortForward(new Binding(address, ports), target, targetPorts);
    }
}
