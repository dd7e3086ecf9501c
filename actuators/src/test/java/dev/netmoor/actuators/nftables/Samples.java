package dev.netmoor.actuators.nftables;

import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.Multimap;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.AddressForward;
import dev.netmoor.model.resource.Allowance;
import dev.netmoor.model.resource.BridgeSubnet;
import dev.netmoor.model.resource.ContainerBridge;
import dev.netmoor.model.resource.ContainerSubnet;
import dev.netmoor.model.resource.Crossing;
import dev.netmoor.model.resource.DeviceGuard;
import dev.netmoor.model.resource.Diversion;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.GatewayPassage;
import dev.netmoor.model.resource.Guard;
import dev.netmoor.model.resource.Hairpin;
import dev.netmoor.model.resource.InboundMasquerade;
import dev.netmoor.model.resource.LoopbackForward;
import dev.netmoor.model.resource.LoopbackGuard;
import dev.netmoor.model.resource.Masquerade;
import dev.netmoor.model.resource.MulticastAllowance;
import dev.netmoor.model.resource.NextHop;
import dev.netmoor.model.resource.Passage;
import dev.netmoor.model.resource.Pin;
import dev.netmoor.model.resource.PortExemption;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.PortGuard;
import dev.netmoor.model.resource.ProxyBypass;
import dev.netmoor.model.resource.ProxyDoor;
import dev.netmoor.model.resource.Realm;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Refusal;
import dev.netmoor.model.resource.Reservation;
import dev.netmoor.model.resource.ResolverGuard;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RouteGuard;
import dev.netmoor.model.resource.Ruleset;
import dev.netmoor.model.resource.Share;
import dev.netmoor.model.resource.SharedSubnet;
import dev.netmoor.model.resource.SourceNat;
import dev.netmoor.model.resource.Transit;
import dev.netmoor.model.resource.TunnelEnd;
import dev.netmoor.model.resource.TunnelGuard;
import dev.netmoor.model.resource.VirtualAddress;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Resources for tests. */
final class Samples {
    static final Ruleset RULES = new Ruleset(Ruleset.Table.INET, true);

    /** The rarest set gets one sample in about a hundred draws. */
    private static final int DRAWS = 1000;

    private Samples() {}

    static PortForward forward(String address, String ports, String target, String targetPorts) {
        return new PortForward(
                new Binding(IpAddress.parse(address), Ports.parse(ports)),
                IpAddress.parse(target),
                PortRange.parse(targetPorts));
    }

    static Passage passage(String from, String to, String ports) {
        return new Passage(IpAddress.parse(from), IpAddress.parse(to), Ports.parse(ports));
    }

    static Hairpin hairpin(String bridge, String target) {
        return new Hairpin(bridge, IpAddress.parse(target));
    }

    /** Some elements for each set that a sample can go into, on the host or in a container. */
    static Collection<Collection<Resource>> bySet(Random random) {
        Multimap<List<Object>, Resource> bySet = LinkedListMultimap.create();
        for (int draw = 0; draw < DRAWS; draw++) {
            for (Resource sample :
                    Iterables.concat(oneOfEachKind(random), List.of(redirect(random), ResolverGuard.DOCKER))) {
                String set = Codecs.of(sample).encode(sample).set();
                bySet.put(List.of(Ruleset.Table.holding(sample), set), sample);
            }
        }
        return bySet.asMap().values();
    }

    private static Redirect redirect(Random random) {
        Ports onePort = new Ports(pick(random, Protocol.values()), PortRange.of(port(random)));
        return new Redirect(
                new Binding(IpAddress.parse("127.0.0.1"), onePort), address(random, Family.IPV4), port(random));
    }

    /** One of each kind of element that the host's tables hold. */
    static List<Resource> oneOfEachKind(Random random) {
        Family family = random.nextBoolean() ? Family.IPV4 : Family.IPV6;
        Ports ports = ports(random);
        Binding from = new Binding(random.nextBoolean() ? IpAddress.any(family) : address(random, family), ports);
        Ports onePort = new Ports(ports.protocol(), PortRange.of(port(random)));
        PortRange targetPorts = ports.range().size() == 1 ? PortRange.of(port(random)) : ports.range();
        return List.of(
                new PortForward(from, address(random, family), targetPorts),
                new Passage(address(random, family), address(random, family), ports(random)),
                new PortExemption(new Binding(address(random, family), onePort)),
                new Hairpin(name(random), address(random, family)),
                new LoopbackForward(
                        name(random), address(random, Family.IPV4), new Binding(address(random, Family.IPV4), onePort)),
                new LoopbackGuard(name(random)),
                new ContainerBridge(name(random)),
                new ContainerSubnet(block(random, family)),
                new BridgeSubnet(name(random), block(random, family)),
                new AddressForward(address(random, family), address(random, family)),
                new SourceNat(address(random, family), address(random, family)),
                new Masquerade(name(random), block(random, family)),
                new Fence(name(random), family, pick(random, Fence.Side.values())),
                new Guard(pick(random, Direction.values()), address(random, family)),
                new Allowance(
                        pick(random, Direction.values()),
                        address(random, family),
                        random.nextInt(4) == 0 ? null : block(random, family),
                        pick(random, Traffic.ANY, Traffic.ICMP, Traffic.of(ports))),
                new MulticastAllowance(
                        family == Family.IPV4 ? Direction.INBOUND : pick(random, Direction.values()),
                        name(random),
                        random.nextBoolean(),
                        block(random, family),
                        pick(random, Traffic.ANY, Traffic.ICMP, Traffic.of(ports))),
                new MulticastAllowance(Direction.INBOUND, name(random), random.nextBoolean(), null, Traffic.of(ports)),
                new DeviceGuard(pick(random, Direction.values()), name(random)),
                new Transit(address(random, family)),
                new TunnelEnd(address(random, Family.IPV4)),
                new TunnelGuard(pick(random, Traffic.ofProtocols(4, 4), Traffic.of(onePort))),
                new SharedSubnet(block(random, family)),
                new Crossing(block(random, family), address(random, family)),
                new Share(
                        new Binding(from.address(), onePort),
                        random.nextBoolean(),
                        random.nextBoolean(),
                        random.nextInt(100),
                        99 + random.nextInt(140),
                        address(random, family),
                        port(random)),
                new Realm(name(random), block(random, family)),
                new VirtualAddress(address(random, family)),
                new Refusal(from),
                new ProxyBypass(from, address(random, family), port(random), random.nextBoolean()),
                new ProxyDoor(
                        new Binding(address(random, Family.IPV6), ports),
                        random.nextBoolean() ? null : block(random, Family.IPV6)),
                new RouteGuard(name(random)),
                new Diversion(name(random), random.nextBoolean(), range(random, family)),
                new NextHop(name(random), random.nextBoolean() ? null : mac(random), range(random, family)),
                new GatewayPassage(address(random, family), mac(random), range(random, family)),
                new InboundMasquerade(address(random, family), range(random, family)),
                new Pin(address(random, family), name(random)),
                new Reservation(address(random, family)),
                new PortGuard(pick(random, Direction.values()), name(random)));
    }

    @SafeVarargs
    private static <T> T pick(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static Cidr block(Random random, Family family) {
        return new Cidr(address(random, family), pick(random, 0, family.bits(), random.nextInt(family.bits())));
    }

    private static AddressRange range(Random random, Family family) {
        List<IpAddress> ends = Stream.of(address(random, family), address(random, family))
                .sorted()
                .toList();
        return random.nextBoolean()
                ? AddressRange.of(block(random, family))
                : new AddressRange(ends.get(0), ends.get(1));
    }

    private static Mac mac(Random random) {
        return new Mac(random.nextLong() >>> 16);
    }

    /** Mostly zeros, for the short forms of IPv6 addresses. */
    private static IpAddress address(Random random, Family family) {
        byte[] bytes = new byte[family.bits() / Byte.SIZE];
        random.ints(random.nextInt(bytes.length), 0, bytes.length).forEach(at -> bytes[at] = (byte) random.nextInt());
        return IpAddress.of(bytes);
    }

    private static Ports ports(Random random) {
        int one = port(random);
        int other = random.nextBoolean() ? one : port(random);
        Protocol protocol = List.of(Protocol.values()).get(random.nextInt(Protocol.values().length));
        return new Ports(protocol, new PortRange(Math.min(one, other), Math.max(one, other)));
    }

    private static int port(Random random) {
        int[] edges = {1, 255, 256, 32_767, 32_768, PortRange.HIGHEST};
        return random.nextBoolean() ? edges[random.nextInt(edges.length)] : 1 + random.nextInt(PortRange.HIGHEST);
    }

    private static String name(Random random) {
        String characters = "abZ019-_.#$;{},";
        return random.ints(1 + random.nextInt(15), 0, characters.length())
                .mapToObj(at -> characters.substring(at, at + 1))
                .collect(Collectors.joining());
    }
}
