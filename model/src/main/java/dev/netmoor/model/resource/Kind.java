package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** A kind of resource. Within a step of a plan, kinds come in this order. */
public enum Kind {
    DEVICE(Subsystem.DEVICES, Device.class),
    INTERFACE(Subsystem.DEVICES, Interface.class),
    ADDRESS(Subsystem.ADDRESSES, Address.class),
    PERMIT(Subsystem.IPTABLES, Permit.class),
    RULESET(Subsystem.NFTABLES, Ruleset.class),
    RULE_GROUP(Subsystem.NFTABLES, RuleGroup.class),
    BRIDGE(Subsystem.NFTABLES, ContainerBridge.class),
    SUBNET(Subsystem.NFTABLES, ContainerSubnet.class),
    BRIDGE_SUBNET(Subsystem.NFTABLES, BridgeSubnet.class),
    LOOPBACK_GUARD(Subsystem.NFTABLES, LoopbackGuard.class),
    HAIRPIN(Subsystem.NFTABLES, Hairpin.class),
    PORT(Subsystem.NFTABLES, PortForward.class),
    PORT_EXEMPTION(Subsystem.NFTABLES, PortExemption.class),
    LOOPBACK_FORWARD(Subsystem.NFTABLES, LoopbackForward.class),
    FLOATING_IP(Subsystem.NFTABLES, AddressForward.class),
    VIP(Subsystem.NFTABLES, VirtualAddress.class),
    SHARE(Subsystem.NFTABLES, Share.class),
    REFUSAL(Subsystem.NFTABLES, Refusal.class),
    REDIRECT(Subsystem.NFTABLES, Redirect.class),
    RESOLVER_GUARD(Subsystem.NFTABLES, ResolverGuard.class),
    SNAT(Subsystem.NFTABLES, SourceNat.class),
    MASQUERADE(Subsystem.NFTABLES, Masquerade.class),
    PASSAGE(Subsystem.NFTABLES, Passage.class),
    REALM(Subsystem.NFTABLES, Realm.class),
    FENCE(Subsystem.NFTABLES, Fence.class),
    ALLOWANCE(Subsystem.NFTABLES, Allowance.class),
    MULTICAST_ALLOWANCE(Subsystem.NFTABLES, MulticastAllowance.class),
    GUARD(Subsystem.NFTABLES, Guard.class),
    TRANSIT(Subsystem.NFTABLES, Transit.class),
    PROXY_BYPASS(Subsystem.NFTABLES, ProxyBypass.class),
    PROXY_DOOR(Subsystem.NFTABLES, ProxyDoor.class),
    PIN(Subsystem.NFTABLES, Pin.class),
    RESERVATION(Subsystem.NFTABLES, Reservation.class),
    PORT_GUARD(Subsystem.NFTABLES, PortGuard.class),
    DEVICE_GUARD(Subsystem.NFTABLES, DeviceGuard.class),
    NEXT_HOP(Subsystem.NFTABLES, NextHop.class),
    DIVERSION(Subsystem.NFTABLES, Diversion.class),
    ROUTE_GUARD(Subsystem.NFTABLES, RouteGuard.class),
    GATEWAY_PASSAGE(Subsystem.NFTABLES, GatewayPassage.class),
    INBOUND_MASQUERADE(Subsystem.NFTABLES, InboundMasquerade.class),
    TUNNEL_END(Subsystem.NFTABLES, TunnelEnd.class),
    TUNNEL_GUARD(Subsystem.NFTABLES, TunnelGuard.class),
    SHARED_SUBNET(Subsystem.NFTABLES, SharedSubnet.class),
    CROSSING(Subsystem.NFTABLES, Crossing.class),
    CUTOFF(Subsystem.CUTOFFS, Cutoff.class),
    OPTION(Subsystem.OPTIONS, DeviceOption.class),
    SYSCTL(Subsystem.SYSCTLS, Sysctl.class),
    WIREGUARD_KEY(Subsystem.WIREGUARD, WireguardKey.class),
    WIREGUARD_PEER(Subsystem.WIREGUARD, WireguardPeer.class),
    FDB(Subsystem.FDB, FdbEntry.class),
    NEIGHBOR(Subsystem.NEIGHBORS, Neighbor.class),
    ROUTE(Subsystem.ROUTES, Route.class),
    HOSTS(Subsystem.FILES, HostsBlock.class),
    ENV(Subsystem.FILES, EnvFile.class),
    RESOLVER(Subsystem.FILES, Resolver.class),
    RESOLVER_EDIT(Subsystem.FILES, ResolverEdit.class),
    HOST_NAMES(Subsystem.FILES, HostNames.class),
    FILE(Subsystem.FILES, RenderedFile.class),
    READINESS(Subsystem.READINESS, Readiness.class);

    private final Subsystem subsystem;

    private final Class<? extends Resource> type;

    Kind(Subsystem subsystem, Class<? extends Resource> type) {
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
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
