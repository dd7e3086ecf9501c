package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.bindingAt;
import static dev.netmoor.actuators.nftables.Codecs.blockOf;
import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Allowance;
import dev.netmoor.model.resource.DeviceGuard;
import dev.netmoor.model.resource.Guard;
import dev.netmoor.model.resource.MulticastAllowance;
import dev.netmoor.model.resource.Pin;
import dev.netmoor.model.resource.PortGuard;
import dev.netmoor.model.resource.ProxyBypass;
import dev.netmoor.model.resource.ProxyDoor;
import dev.netmoor.model.resource.Reservation;
import dev.netmoor.model.resource.Transit;
import java.util.List;

/** The elements of firewall.nft, proxy.nft and pins.nft. */
final class FirewallCodecs {
    static final List<Codec<?>> ALL = List.of(
            new Codec<>(
                    Guard.class,
                    "(in|out)bound_guards[46]",
                    guard -> Element.of(guard.direction() + "_guards" + version(guard.address()), guard.address()),
                    element -> new Guard(directionOf(element), element.address(0))),
            new Codec<>(
                    Allowance.class,
                    "(in|out)bound_(ports|ranges|host)[46]",
                    FirewallCodecs::encodeAllowance,
                    element -> new Allowance(
                            directionOf(element),
                            element.address(0),
                            element.set().contains("_host") ? null : element.block(1),
                            element.traffic())),
            new Codec<>(
                    MulticastAllowance.class,
                    "(in|out)bound_(port|device)_multicast([46]|_host)",
                    FirewallCodecs::encodeMulticast,
                    element -> new MulticastAllowance(
                            directionOf(element),
                            element.device(0),
                            element.set().contains("_port"),
                            element.set().endsWith("_host") ? null : element.block(1),
                            element.traffic())),
            new Codec<>(
                    DeviceGuard.class,
                    "(in|out)bound_devices",
                    guard -> Element.of(guard.direction() + "_devices", guard.device()),
                    element -> new DeviceGuard(directionOf(element), element.device(0))),
            new Codec<>(
                    Transit.class,
                    "transit[46]",
                    transit -> Element.of("transit" + version(transit.address()), transit.address()),
                    element -> new Transit(element.address(0))),
            new Codec<>(
                    ProxyBypass.class,
                    "bypass_for_(all|guarded)[46]",
                    bypass -> new Element(
                            "bypass_for_" + (bypass.forEveryone() ? "all" : "guarded") + version(bypass.target()),
                            List.of(
                                    blockOf(bypass.from()),
                                    Traffic.of(bypass.from().ports())),
                            List.of(bypass.target(), PortRange.of(bypass.targetPort()))),
                    element -> new ProxyBypass(
                            bindingAt(element, 0),
                            element.value(0, IpAddress.class),
                            element.value(1, PortRange.class).first(),
                            element.set().contains("_all"))),
            new Codec<>(
                    ProxyDoor.class,
                    "proxy_(doors|guests)",
                    door -> door.guests() == null
                            ? Element.of(
                                    "proxy_doors",
                                    blockOf(door.at()),
                                    Traffic.of(door.at().ports()))
                            : Element.of(
                                    "proxy_guests",
                                    door.guests(),
                                    blockOf(door.at()),
                                    Traffic.of(door.at().ports())),
                    element -> element.set().equals("proxy_doors")
                            ? new ProxyDoor(bindingAt(element, 0), null)
                            : new ProxyDoor(bindingAt(element, 1), element.block(0))),
            new Codec<>(
                    Pin.class,
                    "pins[46]",
                    pin -> Element.of("pins" + version(pin.address()), pin.port(), pin.address()),
                    element -> new Pin(element.address(1), element.device(0))),
            new Codec<>(
                    Reservation.class,
                    "reserved[46]",
                    reservation -> Element.of("reserved" + version(reservation.address()), reservation.address()),
                    element -> new Reservation(element.address(0))),
            new Codec<>(
                    PortGuard.class,
                    "(in|out)bound_guarded",
                    guard -> Element.of(guard.direction() + "_guarded", guard.port()),
                    element -> new PortGuard(directionOf(element), element.device(0))));

    private FirewallCodecs() {}

    private static Element encodeAllowance(Allowance allowance) {
        Cidr peer = allowance.peer();
        Traffic traffic = allowance.traffic();
        String version = version(allowance.address());
        if (peer == null) {
            return Element.of(allowance.direction() + "_host" + version, allowance.address(), traffic);
        }
        boolean exact = peer.isOneAddress() && traffic.first() == traffic.last();
        return Element.of(
                allowance.direction() + (exact ? "_ports" : "_ranges") + version, allowance.address(), peer, traffic);
    }

    private static Element encodeMulticast(MulticastAllowance allowance) {
        String set = allowance.direction() + (allowance.bridged() ? "_port" : "_device") + "_multicast";
        Cidr peer = allowance.peer();
        return peer == null
                ? Element.of(set + "_host", allowance.device(), allowance.traffic())
                : Element.of(set + version(peer.network()), allowance.device(), peer, allowance.traffic());
    }

    private static Direction directionOf(Element element) {
        return element.set().startsWith(Direction.INBOUND.toString()) ? Direction.INBOUND : Direction.OUTBOUND;
    }
}
