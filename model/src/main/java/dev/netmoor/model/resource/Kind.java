package dev.netmoor.model.resource;

import static dev.netmoor.model.resource.Kind.Conntrack.CLEAN_UP;
import static dev.netmoor.model.resource.Kind.Conntrack.KEEP;
import static dev.netmoor.model.resource.Kind.Filtering.NEUTRAL;
import static dev.netmoor.model.resource.Kind.Filtering.PERMITS;
import static dev.netmoor.model.resource.Kind.Filtering.RESTRICTS;
import static dev.netmoor.model.resource.Kind.Use.SHARED;
import static dev.netmoor.model.resource.Kind.Use.SPECIFIC;
import static dev.netmoor.model.resource.Location.in;
import static dev.netmoor.model.resource.Location.nftables;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.resource.Location.Table;

/**
 * A kind of resource. No property has a default, so a new kind does not compile until it states them all. Within a step
 * of a plan, changes are ordered as their kinds are here.
 */
public enum Kind {
    DEVICE("device", in(Subsystem.DEVICES), NEUTRAL, SPECIFIC, KEEP),
    INTERFACE("interface", in(Subsystem.DEVICES), NEUTRAL, SPECIFIC, KEEP),
    ADDRESS("address", in(Subsystem.ADDRESSES), NEUTRAL, SPECIFIC, KEEP),
    IPTABLES_ACCEPT("permit", in(Subsystem.IPTABLES), NEUTRAL, SHARED, KEEP),
    RULESET("ruleset", nftables(Table.INET), NEUTRAL, SHARED, KEEP),
    RULE_GROUP("rule-group", nftables(Table.INET), NEUTRAL, SHARED, KEEP),
    BRIDGE("bridge", nftables(Table.INET), RESTRICTS, SHARED, KEEP),
    SUBNET("subnet", nftables(Table.INET), RESTRICTS, SHARED, KEEP),
    BRIDGE_SUBNET("bridge-subnet", nftables(Table.INET), NEUTRAL, SHARED, KEEP),
    LOOPBACK_GUARD("loopback-guard", nftables(Table.INET), RESTRICTS, SHARED, KEEP),
    HAIRPIN("hairpin", nftables(Table.INET), NEUTRAL, SHARED, CLEAN_UP),
    PORT("port", nftables(Table.INET), NEUTRAL, SPECIFIC, CLEAN_UP),
    PORT_EXEMPTION("port-exemption", nftables(Table.INET), NEUTRAL, SPECIFIC, CLEAN_UP),
    LOOPBACK_FORWARD("loopback-forward", nftables(Table.INET), NEUTRAL, SPECIFIC, CLEAN_UP),
    FLOATING_IP("floating-ip", nftables(Table.INET), NEUTRAL, SPECIFIC, CLEAN_UP),
    VIP("vip", nftables(Table.INET, RuleFeature.SERVICES), NEUTRAL, SPECIFIC, KEEP),
    BACKEND_BUCKETS("share", nftables(Table.BY_TARGET_FAMILY, RuleFeature.SERVICES), NEUTRAL, SPECIFIC, CLEAN_UP),
    REJECT_PORT("refusal", nftables(Table.INET, RuleFeature.SERVICES), NEUTRAL, SPECIFIC, CLEAN_UP),
    REDIRECT("redirect", nftables(Table.CONTAINER), NEUTRAL, SPECIFIC, CLEAN_UP),
    RESOLVER_FILTER("resolver-guard", nftables(Table.CONTAINER), RESTRICTS, SPECIFIC, KEEP),
    SNAT("snat", nftables(Table.INET), NEUTRAL, SPECIFIC, CLEAN_UP),
    MASQUERADE("masquerade", nftables(Table.INET), NEUTRAL, SPECIFIC, KEEP),
    ISOLATION_EXCEPTION("passage", nftables(Table.INET, RuleFeature.ISOLATION), PERMITS, SPECIFIC, KEEP),
    DEVICE_SUBNET("realm", nftables(Table.INET, RuleFeature.ISOLATION), NEUTRAL, SPECIFIC, KEEP),
    ISOLATION_RULE("fence", nftables(Table.INET, RuleFeature.ISOLATION), RESTRICTS, SPECIFIC, KEEP),
    ALLOW_RULE("allowance", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    MULTICAST_ALLOW_RULE(
            "multicast-allowance", nftables(Table.BY_DEVICE, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    DEFAULT_DENY("guard", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    DENY_FILTER("deny-filter", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    DENY_RULE("deny-rule", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    ADDRESS_LIST("list", nftables(Table.INET, RuleFeature.FIREWALL), NEUTRAL, SHARED, KEEP),
    LIST_ALLOW_RULE("list-allow-rule", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    LIST_DENY_RULE("list-deny-rule", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    NAME_RULE("name-rule", nftables(Table.INET), PERMITS, SPECIFIC, KEEP),
    NAME_GRANT("name-grant", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    AUDITED_ADDRESS("audited-address", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    HOST_DEFAULT_DENY("host-default-deny", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    HOST_DENY_EXEMPTION("host-deny-exemption", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    LINKED_HOST_PORT("linked-host-port", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    BRIDGE_DEFAULT_DENY("bridge-default-deny", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    BRIDGE_DENY_EXEMPTION("bridge-deny-exemption", nftables(Table.INET, RuleFeature.FIREWALL), NEUTRAL, SPECIFIC, KEEP),
    FOREIGN_BRIDGE("foreign-bridge", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    CLOSED_PORT("closed-port", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    RELAY_TARGET("relay-target", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    KNOWN_VETH("known-veth", nftables(Table.BRIDGE), NEUTRAL, SPECIFIC, KEEP),
    GATEWAY_EXEMPTION("transit", nftables(Table.INET, RuleFeature.FIREWALL), PERMITS, SPECIFIC, KEEP),
    DOCKER_PROXY_BYPASS("proxy-bypass", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, CLEAN_UP),
    DOCKER_PROXY_FILTER("proxy-door", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    ADDRESS_BINDING("pin", nftables(Table.BRIDGE), RESTRICTS, SPECIFIC, KEEP),
    BOUND_ADDRESS("reservation", nftables(Table.BRIDGE), RESTRICTS, SPECIFIC, KEEP),
    PORT_SECURITY("port-guard", nftables(Table.BRIDGE, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    DEVICE_SECURITY("device-guard", nftables(Table.INET, RuleFeature.FIREWALL), RESTRICTS, SPECIFIC, KEEP),
    NEXT_HOP("next-hop", nftables(Table.BRIDGE), PERMITS, SPECIFIC, KEEP),
    DESTINATION_DROP("diversion", nftables(Table.BY_DEVICE, RuleFeature.ROUTES), RESTRICTS, SPECIFIC, KEEP),
    DESTINATION_CHECK("route-guard", nftables(Table.BRIDGE), RESTRICTS, SPECIFIC, KEEP),
    GATEWAY_EXCEPTION("gateway-passage", nftables(Table.INET, RuleFeature.ROUTES), PERMITS, SPECIFIC, KEEP),
    INBOUND_MASQUERADE("inbound-masquerade", nftables(Table.INET, RuleFeature.ROUTES), NEUTRAL, SPECIFIC, KEEP),
    TUNNEL_ENDPOINT(
            "tunnel-end", nftables(Table.INET, RuleFeature.ISOLATION, RuleFeature.CLUSTER), NEUTRAL, SPECIFIC, KEEP),
    TUNNEL_FILTER(
            "tunnel-guard",
            nftables(Table.INET, RuleFeature.ISOLATION, RuleFeature.CLUSTER),
            RESTRICTS,
            SPECIFIC,
            KEEP),
    SHARED_SUBNET(
            "shared-subnet",
            nftables(Table.INET, RuleFeature.ISOLATION, RuleFeature.CLUSTER),
            RESTRICTS,
            SPECIFIC,
            KEEP),
    CLUSTER_SNAT("crossing", nftables(Table.INET, RuleFeature.ISOLATION, RuleFeature.CLUSTER), NEUTRAL, SPECIFIC, KEEP),
    DIRECT_ADDRESS("direct-address", nftables(Table.INET, RuleFeature.ISOLATION), PERMITS, SPECIFIC, KEEP),
    REMOTE_CLIENTS("remote-clients", nftables(Table.INET, RuleFeature.ISOLATION), PERMITS, SPECIFIC, KEEP),
    CUTOFF("cutoff", in(Subsystem.CUTOFFS), NEUTRAL, SPECIFIC, KEEP),
    OPTION("option", in(Subsystem.OPTIONS), NEUTRAL, SPECIFIC, KEEP),
    SYSCTL("sysctl", in(Subsystem.SYSCTLS), NEUTRAL, SPECIFIC, KEEP),
    WIREGUARD_KEY("wireguard-key", in(Subsystem.WIREGUARD), NEUTRAL, SPECIFIC, KEEP),
    WIREGUARD_PEER("wireguard-peer", in(Subsystem.WIREGUARD), NEUTRAL, SPECIFIC, KEEP),
    FDB("fdb", in(Subsystem.FDB), NEUTRAL, SPECIFIC, KEEP),
    NEIGHBOR("neighbor", in(Subsystem.NEIGHBORS), NEUTRAL, SPECIFIC, KEEP),
    ROUTE("route", in(Subsystem.ROUTES), NEUTRAL, SPECIFIC, KEEP),
    HOSTS("hosts", in(Subsystem.FILES), NEUTRAL, SPECIFIC, KEEP),
    ENV("env", in(Subsystem.FILES), NEUTRAL, SPECIFIC, KEEP),
    RESOLV_CONF("resolver", in(Subsystem.FILES), NEUTRAL, SPECIFIC, KEEP),
    RESOLV_CONF_EDIT("resolver-edit", in(Subsystem.FILES), NEUTRAL, SPECIFIC, KEEP),
    HOST_HOSTS_BLOCK("host-names", in(Subsystem.FILES), NEUTRAL, SPECIFIC, KEEP),
    FILE("file", in(Subsystem.FILES), NEUTRAL, SPECIFIC, KEEP),
    ZONE_BINDING("zone", in(Subsystem.FIREWALLD), NEUTRAL, SPECIFIC, KEEP),
    READINESS("readiness", in(Subsystem.READINESS), NEUTRAL, SPECIFIC, KEEP);

    /** What an nftables element does to packets that a firewall, an isolation rule or a route would drop. */
    public enum Filtering {
        /** Packets that should be dropped can pass while the element is missing. */
        RESTRICTS,
        /** The element makes an exception, so it is removed even while a policy is failing. */
        PERMITS,
        NEUTRAL
    }

    /** Whether resources of other kinds depend on a resource. */
    public enum Use {
        /** Other resources need it, so it is kept for as long as any resource without a setting is kept. */
        SHARED,
        SPECIFIC
    }

    /** What a change to a resource means for the connections that conntrack holds. */
    public enum Conntrack {
        /** The resource affects NAT, so conntrack entries that disagree with it are deleted after the change. */
        CLEAN_UP,
        KEEP
    }

    private final String wireName;
    private final Location location;
    private final Filtering filtering;
    private final Use use;
    private final Conntrack conntrack;

    Kind(String wireName, Location location, Filtering filtering, Use use, Conntrack conntrack) {
        this.wireName = wireName;
        this.location = location;
        this.filtering = filtering;
        this.use = use;
        this.conntrack = conntrack;
    }

    public Location location() {
        return location;
    }

    public Subsystem subsystem() {
        return location.subsystem();
    }

    public boolean restricts() {
        return filtering == RESTRICTS;
    }

    public boolean permits() {
        return filtering == PERMITS;
    }

    public boolean isShared() {
        return use == SHARED;
    }

    public boolean needsConntrackCleanUp() {
        return conntrack == CLEAN_UP;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
