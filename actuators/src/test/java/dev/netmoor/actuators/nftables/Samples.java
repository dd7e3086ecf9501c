package dev.netmoor.actuators.nftables;

import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.Multimap;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.cluster.ClusterSnat;
import dev.netmoor.model.resource.cluster.DirectAddress;
import dev.netmoor.model.resource.cluster.RemoteClients;
import dev.netmoor.model.resource.cluster.SharedSubnet;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.TunnelFilter;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.AuditedAddress;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.BridgeDefaultDeny;
import dev.netmoor.model.resource.firewall.BridgeDenyExemption;
import dev.netmoor.model.resource.firewall.ClosedPort;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DenyFilter;
import dev.netmoor.model.resource.firewall.DenyRule;
import dev.netmoor.model.resource.firewall.DeviceSecurity;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.firewall.ForeignBridge;
import dev.netmoor.model.resource.firewall.GatewayExemption;
import dev.netmoor.model.resource.firewall.HostDefaultDeny;
import dev.netmoor.model.resource.firewall.HostDenyExemption;
import dev.netmoor.model.resource.firewall.KnownVeth;
import dev.netmoor.model.resource.firewall.LinkedHostPort;
import dev.netmoor.model.resource.firewall.ListAllowRule;
import dev.netmoor.model.resource.firewall.ListDenyRule;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.resource.firewall.MulticastAllowRule;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.resource.firewall.RelayTarget;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.resource.routes.DestinationCheck;
import dev.netmoor.model.resource.routes.DestinationDrop;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.model.resource.routes.NextHop;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.model.resource.services.VirtualAddress;
import dev.netmoor.model.resource.tables.BridgeSubnet;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Resources for tests. */
final class Samples {
    static final Ruleset RULES = new Ruleset(Ruleset.Table.INET, true);

    static final AddressList LIST = new AddressList(
            "office", BlockSet.of(List.of(Cidr.parse("198.51.100.0/24"), Cidr.parse("2001:db8:7::/48"))));

    /** The rarest set gets one sample in about a hundred draws. */
    private static final int DRAWS = 1000;

    private Samples() {}

    static PortForward forward(String address, String ports, String target, String targetPorts) {
        return new PortForward(
                new Binding(IpAddress.parse(address), Ports.parse(ports)),
                IpAddress.parse(target),
                PortRange.parse(targetPorts));
    }

    static IsolationException isolationException(String from, String to, String ports) {
        return new IsolationException(IpAddress.parse(from), IpAddress.parse(to), Ports.parse(ports));
    }

    static Hairpin hairpin(String bridge, String target) {
        return new Hairpin(bridge, IpAddress.parse(target));
    }

    /** Returns sample elements for each set on the host and in a container. */
    static Collection<Collection<Resource>> bySet(Random random) {
        Multimap<List<Object>, Resource> bySet = LinkedListMultimap.create();
        for (int draw = 0; draw < DRAWS; draw++) {
            for (Resource sample : Iterables.concat(
                    oneOfEachKind(random), List.of(redirect(random), ResolverFilter.DOCKER, listRule(random)))) {
                String set = Codecs.of(sample).encode(sample).set();
                bySet.put(List.of(Ruleset.Table.holding(sample), set), sample);
            }
        }
        return bySet.asMap().values();
    }

    /** The rule needs {@link #LIST}. */
    private static Resource listRule(Random random) {
        ListRule.Check check = pick(random, ListRule.Check.values());
        Family family = check == ListRule.Check.PROXY ? Family.IPV6 : pick(random, Family.values());
        Traffic traffic = pick(random, Traffic.ANY, Traffic.of(ports(random)));
        return random.nextBoolean()
                ? new ListAllowRule(check, address(random, family), LIST.name(), traffic)
                : new ListDenyRule(check, address(random, family), LIST.name(), traffic);
    }

    private static Redirect redirect(Random random) {
        Ports onePort = new Ports(pick(random, Protocol.values()), PortRange.of(port(random)));
        return new Redirect(
                new Binding(IpAddress.parse("127.0.0.1"), onePort), address(random, Family.IPV4), port(random));
    }

    /** Returns one element of each kind that the host's tables hold. */
    static List<Resource> oneOfEachKind(Random random) {
        Family family = random.nextBoolean() ? Family.IPV4 : Family.IPV6;
        Ports ports = ports(random);
        Binding from = new Binding(random.nextBoolean() ? IpAddress.any(family) : address(random, family), ports);
        Ports onePort = new Ports(ports.protocol(), PortRange.of(port(random)));
        PortRange targetPorts = ports.range().size() == 1 ? PortRange.of(port(random)) : ports.range();
        return List.of(
                new PortForward(from, address(random, family), targetPorts),
                new IsolationException(address(random, family), address(random, family), ports(random)),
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
                new RemoteClients(block(random, family)),
                new DirectAddress(address(random, Family.IPV4)),
                new IsolationRule(name(random), family, pick(random, IsolationRule.Side.values())),
                new DefaultDeny(pick(random, Direction.values()), address(random, family)),
                new AllowRule(
                        pick(random, Direction.values()),
                        address(random, family),
                        random.nextInt(4) == 0
                                ? null
                                : pick(
                                        random,
                                        block(random, family),
                                        new Cidr(address(random, family), family == Family.IPV4 ? 24 : 64)),
                        pick(random, Traffic.ANY, Traffic.ICMP, Traffic.of(ports), Traffic.of(onePort))),
                new MulticastAllowRule(
                        family == Family.IPV4 ? Direction.INBOUND : pick(random, Direction.values()),
                        name(random),
                        random.nextBoolean(),
                        block(random, family),
                        pick(random, Traffic.ANY, Traffic.ICMP, Traffic.of(ports))),
                new MulticastAllowRule(Direction.INBOUND, name(random), random.nextBoolean(), null, Traffic.of(ports)),
                new DeviceSecurity(pick(random, Direction.values()), name(random)),
                new GatewayExemption(address(random, family)),
                new DenyFilter(pick(random, Direction.values()), address(random, family)),
                new DenyRule(
                        pick(random, Direction.values()),
                        address(random, family),
                        random.nextInt(4) == 0 ? null : range(random, family),
                        pick(random, Traffic.ANY, Traffic.ICMP, Traffic.of(ports))),
                new NameRule(
                        address(random, family),
                        pick(random, "api.example.com", "*.example.org"),
                        pick(random, Traffic.ANY, Traffic.of(ports))),
                new AuditedAddress(address(random, family)),
                new HostDefaultDeny(pick(random, Direction.values()), family),
                new HostDenyExemption(pick(random, Direction.values()), address(random, family)),
                new LinkedHostPort(address(random, family), ports),
                new ForeignBridge(name(random)),
                new BridgeDefaultDeny(pick(random, Direction.values()), name(random)),
                new BridgeDenyExemption(address(random, family)),
                new ClosedPort(new Binding(from.address(), onePort)),
                new RelayTarget(address(random, family), port(random)),
                new KnownVeth(name(random)),
                new TunnelEndpoint(address(random, Family.IPV4)),
                new TunnelFilter(pick(random, Traffic.ofProtocols(4, 4), Traffic.of(onePort))),
                new SharedSubnet(block(random, family)),
                new ClusterSnat(block(random, family), address(random, family)),
                new BackendBuckets(
                        new Binding(from.address(), onePort),
                        random.nextBoolean(),
                        random.nextBoolean(),
                        random.nextInt(100),
                        99 + random.nextInt(140),
                        address(random, family),
                        port(random)),
                new DeviceSubnet(name(random), block(random, family)),
                new VirtualAddress(address(random, family)),
                new RejectPort(from),
                new DockerProxyBypass(from, address(random, family), port(random), random.nextBoolean()),
                new DockerProxyFilter(
                        new Binding(address(random, Family.IPV6), ports),
                        random.nextBoolean() ? null : block(random, Family.IPV6)),
                new DestinationCheck(name(random)),
                new DestinationDrop(name(random), random.nextBoolean(), range(random, family)),
                new NextHop(name(random), random.nextBoolean() ? null : mac(random), range(random, family)),
                new GatewayException(address(random, family), mac(random), range(random, family)),
                new InboundMasquerade(address(random, family), range(random, family)),
                new AddressBinding(address(random, family), name(random)),
                new BoundAddress(address(random, family)),
                new PortSecurity(pick(random, Direction.values()), name(random)));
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

    /** The address is mostly zeros, to cover the short forms of IPv6 addresses. */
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
