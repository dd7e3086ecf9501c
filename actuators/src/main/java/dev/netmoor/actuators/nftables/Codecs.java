package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The codecs of all resources that are set elements. A new one needs a codec, and sets and rules in a .nft file. */
final class Codecs {
    private static final List<Codec<?>> ALL = Stream.of(Kind.values())
            .<Codec<?>>flatMap(kind -> Stream.ofNullable(ofKind(kind)))
            .toList();

    private Codecs() {}

    static Codec<?> of(Resource resource) {
        Codec<?> codec = ofKind(resource.kind());
        checkArgument(codec != null, "%s is not an nftables element", resource);
        return requireNonNull(codec);
    }

    /** The table is not needed, because set names are unique across netmoor's tables. */
    static Optional<Codec<?>> ofSet(String set) {
        return ALL.stream().filter(codec -> codec.sets().matcher(set).matches()).findFirst();
    }

    /** The switch has no default, so a new kind does not compile until it has a codec or is listed as having none. */
    private static @Nullable Codec<?> ofKind(Kind kind) {
        return switch (kind) {
            case BRIDGE -> IsolationCodecs.BRIDGE;
            case SUBNET -> IsolationCodecs.SUBNET;
            case BRIDGE_SUBNET -> IsolationCodecs.BRIDGE_SUBNET;
            case LOOPBACK_GUARD -> NatCodecs.LOOPBACK_GUARD;
            case HAIRPIN -> NatCodecs.HAIRPIN;
            case PORT -> NatCodecs.PORT;
            case PORT_EXEMPTION -> NatCodecs.PORT_EXEMPTION;
            case LOOPBACK_FORWARD -> NatCodecs.LOOPBACK_FORWARD;
            case FLOATING_IP -> NatCodecs.FLOATING_IP;
            case VIP -> ServiceCodecs.VIP;
            case BACKEND_BUCKETS -> ServiceCodecs.BACKEND_BUCKETS;
            case REJECT_PORT -> ServiceCodecs.REJECT_PORT;
            case REDIRECT -> ServiceCodecs.REDIRECT;
            case RESOLVER_FILTER -> ServiceCodecs.RESOLVER_FILTER;
            case SNAT -> NatCodecs.SNAT;
            case MASQUERADE -> NatCodecs.MASQUERADE;
            case ISOLATION_EXCEPTION -> IsolationCodecs.ISOLATION_EXCEPTION;
            case DEVICE_SUBNET -> IsolationCodecs.DEVICE_SUBNET;
            case ISOLATION_RULE -> IsolationCodecs.ISOLATION_RULE;
            case ALLOW_RULE -> FirewallCodecs.ALLOW_RULE;
            case MULTICAST_ALLOW_RULE -> FirewallCodecs.MULTICAST_ALLOW_RULE;
            case DEFAULT_DENY -> FirewallCodecs.DEFAULT_DENY;
            case DENY_FILTER -> FirewallCodecs.DENY_FILTER;
            case DENY_RULE -> FirewallCodecs.DENY_RULE;
            case AUDITED_ADDRESS -> FirewallCodecs.AUDITED_ADDRESS;
            case LIST_ALLOW_RULE -> ListAndNameCodecs.LIST_ALLOW_RULE;
            case LIST_DENY_RULE -> ListAndNameCodecs.LIST_DENY_RULE;
            case NAME_RULE -> ListAndNameCodecs.NAME_RULE;
            case HOST_DEFAULT_DENY -> HostFirewallCodecs.HOST_DEFAULT_DENY;
            case HOST_DENY_EXEMPTION -> HostFirewallCodecs.HOST_DENY_EXEMPTION;
            case LINKED_HOST_PORT -> HostFirewallCodecs.LINKED_HOST_PORT;
            case FOREIGN_BRIDGE -> HostFirewallCodecs.FOREIGN_BRIDGE;
            case CLOSED_PORT -> HostFirewallCodecs.CLOSED_PORT;
            case RELAY_TARGET -> HostFirewallCodecs.RELAY_TARGET;
            case BRIDGE_DEFAULT_DENY -> HostFirewallCodecs.BRIDGE_DEFAULT_DENY;
            case BRIDGE_DENY_EXEMPTION -> HostFirewallCodecs.BRIDGE_DENY_EXEMPTION;
            case KNOWN_VETH -> HostFirewallCodecs.KNOWN_VETH;
            case GATEWAY_EXEMPTION -> FirewallCodecs.GATEWAY_EXEMPTION;
            case DOCKER_PROXY_BYPASS -> FirewallCodecs.DOCKER_PROXY_BYPASS;
            case DOCKER_PROXY_FILTER -> FirewallCodecs.DOCKER_PROXY_FILTER;
            case ADDRESS_BINDING -> FirewallCodecs.ADDRESS_BINDING;
            case BOUND_ADDRESS -> FirewallCodecs.BOUND_ADDRESS;
            case PORT_SECURITY -> FirewallCodecs.PORT_SECURITY;
            case DEVICE_SECURITY -> FirewallCodecs.DEVICE_SECURITY;
            case NEXT_HOP -> RouteCodecs.NEXT_HOP;
            case DESTINATION_DROP -> RouteCodecs.DESTINATION_DROP;
            case DESTINATION_CHECK -> RouteCodecs.DESTINATION_CHECK;
            case GATEWAY_EXCEPTION -> RouteCodecs.GATEWAY_EXCEPTION;
            case INBOUND_MASQUERADE -> RouteCodecs.INBOUND_MASQUERADE;
            case DIRECT_ADDRESS -> IsolationCodecs.DIRECT_ADDRESS;
            case REMOTE_CLIENTS -> ClusterCodecs.REMOTE_CLIENTS;
            case TUNNEL_ENDPOINT -> ClusterCodecs.TUNNEL_ENDPOINT;
            case TUNNEL_FILTER -> ClusterCodecs.TUNNEL_FILTER;
            case SHARED_SUBNET -> ClusterCodecs.SHARED_SUBNET;
            case CLUSTER_SNAT -> ClusterCodecs.CLUSTER_SNAT;
            case DEVICE,
                    INTERFACE,
                    ADDRESS,
                    IPTABLES_ACCEPT,
                    RULESET,
                    RULE_GROUP,
                    ADDRESS_LIST,
                    NAME_GRANT,
                    CUTOFF,
                    OPTION,
                    SYSCTL,
                    WIREGUARD_KEY,
                    WIREGUARD_PEER,
                    FDB,
                    NEIGHBOR,
                    ROUTE,
                    HOSTS,
                    ENV,
                    RESOLV_CONF,
                    RESOLV_CONF_EDIT,
                    HOST_HOSTS_BLOCK,
                    FILE,
                    ZONE_BINDING,
                    READINESS -> null;
        };
    }

    static String portsOrRanges(Ports ports) {
        return ports.range().size() == 1 ? "ports" : "ranges";
    }

    static String version(IpAddress address) {
        return address.family() == Family.IPV4 ? "4" : "6";
    }

    static Cidr blockOf(Binding binding) {
        IpAddress address = binding.address();
        return address.isAny() ? Cidr.everything(address.family()) : Cidr.of(address);
    }

    static Binding bindingAt(Element element, int index) {
        return new Binding(element.block(index).network(), element.ports());
    }
}
