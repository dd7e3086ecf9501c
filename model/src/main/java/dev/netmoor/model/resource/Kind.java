package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonValue;

/** A kind of resource. Within a step of a plan, kinds come in this order. */
public enum Kind {
    DEVICE("device", Subsystem.DEVICES, Device.class),
    INTERFACE("interface", Subsystem.DEVICES, Interface.class),
    ADDRESS("address", Subsystem.ADDRESSES, Address.class),
    PERMIT("permit", Subsystem.IPTABLES, Permit.class),
    RULESET("ruleset", Subsystem.NFTABLES, Ruleset.class),
    RULE_GROUP("rule-group", Subsystem.NFTABLES, RuleGroup.class),
    BRIDGE("bridge", Subsystem.NFTABLES, ContainerBridge.class),
    SUBNET("subnet", Subsystem.NFTABLES, ContainerSubnet.class),
    BRIDGE_SUBNET("bridge-subnet", Subsystem.NFTABLES, BridgeSubnet.class),
    LOOPBACK_GUARD("loopback-guard", Subsystem.NFTABLES, LoopbackGuard.class),
    HAIRPIN("hairpin", Subsystem.NFTABLES, Hairpin.class),
    PORT("port", Subsystem.NFTABLES, PortForward.class),
    PORT_EXEMPTION("port-exemption", Subsystem.NFTABLES, PortExemption.class),
    LOOPBACK_FORWARD("loopback-forward", Subsystem.NFTABLES, LoopbackForward.class),
    FLOATING_IP("floating-ip", Subsystem.NFTABLES, AddressForward.class),
    VIP("vip", Subsystem.NFTABLES, VirtualAddress.class),
    SHARE("share", Subsystem.NFTABLES, Share.class),
    REFUSAL("refusal", Subsystem.NFTABLES, Refusal.class),
    REDIRECT("redirect", Subsystem.NFTABLES, Redirect.class),
    RESOLVER_GUARD("resolver-guard", Subsystem.NFTABLES, ResolverGuard.class),
    SNAT("snat", Subsystem.NFTABLES, SourceNat.class),
    MASQUERADE("masquerade", Subsystem.NFTABLES, Masquerade.class),
    PASSAGE("passage", Subsystem.NFTABLES, Passage.class),
    REALM("realm", Subsystem.NFTABLES, Realm.class),
    FENCE("fence", Subsystem.NFTABLES, Fence.class),
    ALLOWANCE("allowance", Subsystem.NFTABLES, Allowance.class),
    MULTICAST_ALLOWANCE("multicast-allowance", Subsystem.NFTABLES, MulticastAllowance.class),
    GUARD("guard", Subsystem.NFTABLES, Guard.class),
    TRANSIT("transit", Subsystem.NFTABLES, Transit.class),
    PROXY_BYPASS("proxy-bypass", Subsystem.NFTABLES, ProxyBypass.class),
    PROXY_DOOR("proxy-door", Subsystem.NFTABLES, ProxyDoor.class),
    PIN("pin", Subsystem.NFTABLES, Pin.class),
    RESERVATION("reservation", Subsystem.NFTABLES, Reservation.class),
    PORT_GUARD("port-guard", Subsystem.NFTABLES, PortGuard.class),
    DEVICE_GUARD("device-guard", Subsystem.NFTABLES, DeviceGuard.class),
    NEXT_HOP("next-hop", Subsystem.NFTABLES, NextHop.class),
    DIVERSION("diversion", Subsystem.NFTABLES, Diversion.class),
    ROUTE_GUARD("route-guard", Subsystem.NFTABLES, RouteGuard.class),
    GATEWAY_PASSAGE("gateway-passage", Subsystem.NFTABLES, GatewayPassage.class),
    INBOUND_MASQUERADE("inbound-masquerade", Subsystem.NFTABLES, InboundMasquerade.class),
    TUNNEL_END("tunnel-end", Subsystem.NFTABLES, TunnelEnd.class),
    TUNNEL_GUARD("tunnel-guard", Subsystem.NFTABLES, TunnelGuard.class),
    SHARED_SUBNET("shared-subnet", Subsystem.NFTABLES, SharedSubnet.class),
    CROSSING("crossing", Subsystem.NFTABLES, Crossing.class),
    CUTOFF("cutoff", Subsystem.CUTOFFS, Cutoff.class),
    OPTION("option", Subsystem.OPTIONS, DeviceOption.class),
    SYSCTL("sysctl", Subsystem.SYSCTLS, Sysctl.class),
    WIREGUARD_KEY("wireguard-key", Subsystem.WIREGUARD, WireguardKey.class),
    WIREGUARD_PEER("wireguard-peer", Subsystem.WIREGUARD, WireguardPeer.class),
    FDB("fdb", Subsystem.FDB, FdbEntry.class),
    NEIGHBOR("neighbor", Subsystem.NEIGHBORS, Neighbor.class),
    ROUTE("route", Subsystem.ROUTES, Route.class),
    HOSTS("hosts", Subsystem.FILES, HostsBlock.class),
    ENV("env", Subsystem.FILES, EnvFile.class),
    RESOLVER("resolver", Subsystem.FILES, Resolver.class),
    RESOLVER_EDIT("resolver-edit", Subsystem.FILES, ResolverEdit.class),
    HOST_NAMES("host-names", Subsystem.FILES, HostNames.class),
    FILE("file", Subsystem.FILES, RenderedFile.class),
    READINESS("readiness", Subsystem.READINESS, Readiness.class);

    private final String wireName;
    private final Subsystem subsystem;

    private final Class<? extends Resource> type;

    Kind(String wireName, Subsystem subsystem, Class<? extends Resource> type) {
        this.wireName = wireName;
        this.subsystem = subsystem;
        this.type = type;
    }

    /** The record that holds a resource of this kind. Its components are that resource's fields in a snapshot. */
    public Class<? extends Resource> type() {
        return type;
    }

    public Subsystem subsystem() {
        return subsystem;
    }

    /** Whether packets that should be dropped can pass while an nftables element of this kind is missing. */
    public boolean restricts() {
        return switch (this) {
            case BRIDGE,
                    SUBNET,
                    LOOPBACK_GUARD,
                    RESOLVER_GUARD,
                    FENCE,
                    GUARD,
                    PROXY_BYPASS,
                    PROXY_DOOR,
                    PIN,
                    RESERVATION,
                    PORT_GUARD,
                    DEVICE_GUARD,
                    DIVERSION,
                    ROUTE_GUARD,
                    TUNNEL_GUARD,
                    SHARED_SUBNET -> true;
            default -> false;
        };
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
