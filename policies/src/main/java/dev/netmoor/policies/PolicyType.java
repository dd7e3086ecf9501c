package dev.netmoor.policies;

import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.BgpPolicy;
import dev.netmoor.policies.cluster.ClusterRecordsPolicy;
import dev.netmoor.policies.cluster.RemoteNodePolicy;
import dev.netmoor.policies.cluster.TunnelPolicy;
import dev.netmoor.policies.cluster.WireguardPeersPolicy;
import dev.netmoor.policies.dns.DnsPolicy;
import dev.netmoor.policies.dns.HostHostsFilePolicy;
import dev.netmoor.policies.dns.HostsFilePolicy;
import dev.netmoor.policies.dns.ResolverRestrictionPolicy;
import dev.netmoor.policies.firewall.DockerFallbackPolicy;
import dev.netmoor.policies.firewall.DockerProxyBypassPolicy;
import dev.netmoor.policies.firewall.FirewallPolicy;
import dev.netmoor.policies.firewall.FirewallRestrictionPolicy;
import dev.netmoor.policies.firewall.SharedNetworkBindingPolicy;
import dev.netmoor.policies.firewall.UnclaimedPortsPolicy;
import dev.netmoor.policies.firewall.closed.ClosedContainerPolicy;
import dev.netmoor.policies.firewall.closed.ClosedHostPolicy;
import dev.netmoor.policies.firewall.closed.ClosedRestrictionPolicy;
import dev.netmoor.policies.firewall.closed.DockerStartPolicy;
import dev.netmoor.policies.links.HostLoopbackPolicy;
import dev.netmoor.policies.links.IsolationExceptionPolicy;
import dev.netmoor.policies.links.LinkEnvPolicy;
import dev.netmoor.policies.links.LocalhostPolicy;
import dev.netmoor.policies.networks.EndpointsPolicy;
import dev.netmoor.policies.networks.FirewalldPolicy;
import dev.netmoor.policies.networks.InterfacesPolicy;
import dev.netmoor.policies.networks.Ipv6ForwardingPolicy;
import dev.netmoor.policies.networks.NetworkPolicy;
import dev.netmoor.policies.networks.SecurityGroupsPolicy;
import dev.netmoor.policies.networks.SubnetRoutingPolicy;
import dev.netmoor.policies.ports.FloatingIpPolicy;
import dev.netmoor.policies.ports.ForwardObstaclesPolicy;
import dev.netmoor.policies.ports.PortExemptionPolicy;
import dev.netmoor.policies.ports.PublishPolicy;
import dev.netmoor.policies.ports.SnatPolicy;
import dev.netmoor.policies.resolve.UnmatchedRulesPolicy;
import dev.netmoor.policies.routes.HostRoutesPolicy;
import dev.netmoor.policies.routes.NeighborsPolicy;
import dev.netmoor.policies.routes.RouteRestrictionPolicy;
import dev.netmoor.policies.routes.RoutesPolicy;
import dev.netmoor.policies.services.BalancerPolicy;
import dev.netmoor.policies.templates.TemplatePolicy;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Every policy of the third stage. The order is their precedence: if two policies ask for the same resource, or for
 * different resources with the same key, the earlier one wins. It is not an order of execution.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
enum PolicyType {
    NETWORK("networks", (in, to) -> NetworkPolicy.select(in.topology(), to), Key.NETWORKS),
    IPV6_FORWARDING("networks", (in, to) -> Ipv6ForwardingPolicy.select(in.topology(), to)),
    ENDPOINTS("networks", (in, to) -> EndpointsPolicy.select(in.topology(), to), Key.NETWORKS),
    FIREWALLD("firewalld", (in, to) -> FirewalldPolicy.select(in.topology(), to)),
    SUBNET_ROUTING("routing rules", (in, to) -> SubnetRoutingPolicy.select(in.topology(), to)),
    INTERFACES("interfaces", (in, to) -> InterfacesPolicy.select(in.topology(), to), Key.NETWORKS),
    SECURITY_GROUPS("security groups", (in, to) -> SecurityGroupsPolicy.select(in.topology(), to), Key.SECURITY_GROUPS),

    PUBLISH("ports", (in, to) -> PublishPolicy.select(in.topology(), in.ports(), to), Key.PUBLISH),
    PORT_EXEMPTION("ports", (in, to) -> PortExemptionPolicy.select(in.ports(), to), Key.PUBLISH),
    FLOATING_IP("addresses", (in, to) -> FloatingIpPolicy.select(in.topology(), in.floatingIps(), to), Key.FLOATING_IP),
    SNAT("addresses", (in, to) -> SnatPolicy.select(in.topology(), in.floatingIps(), to), Key.SNAT, Key.FLOATING_IP),
    BALANCER("services", (in, to) -> BalancerPolicy.select(in.balancers(), to), Key.SERVICE),
    FORWARD_OBSTACLES(
            "forwarding",
            (in, to) -> ForwardObstaclesPolicy.select(
                    in.topology(), in.ports(), in.floatingIps(), in.balancers()::forwards, to)),

    LINK_ENV(
            "link variables",
            (in, to) -> LinkEnvPolicy.select(in.topology(), in.links(), to),
            Key.LINKS,
            Key.DOCKER_LINKS),
    ISOLATION_EXCEPTION(
            "links",
            (in, to) -> IsolationExceptionPolicy.select(in.topology(), in.links(), to),
            Key.LINKS,
            Key.LOCALHOST),
    LOCALHOST("localhost", (in, to) -> LocalhostPolicy.select(in.topology(), in.links(), to), Key.LOCALHOST),

    HOSTS_FILE(
            "hosts entries", (in, to) -> HostsFilePolicy.select(in.topology(), in.links(), to), Key.LINKS, Key.HOSTS),
    HOST_HOSTS_FILE("hosts entries", (in, to) -> HostHostsFilePolicy.select(in.topology(), to)),
    DNS("names", (in, to) -> DnsPolicy.select(in.topology(), in.daemonRuns(), to), Key.DNS),
    /** It follows the policies that create the container's table, because it may only ask to keep that table. */
    RESOLVER_RESTRICTION(
            "lookups",
            (in, to) -> ResolverRestrictionPolicy.select(in.topology(), in.daemonRuns(), to),
            Key.EGRESS,
            Key.DENY,
            Key.FIREWALL,
            Key.ROUTES),
    TEMPLATE("templates", (in, to) -> TemplatePolicy.select(in.topology(), to)),

    CLUSTER_RECORDS(
            "cluster",
            (in, to) ->
                    ClusterRecordsPolicy.select(in.topology(), in.resolution().attachmentLeases(), to)),
    TUNNEL("cluster", (in, to) -> TunnelPolicy.select(in.topology(), to)),
    REMOTE_NODE("cluster", (in, to) -> RemoteNodePolicy.select(in.topology(), to)),
    WIREGUARD_PEERS("cluster", (in, to) -> WireguardPeersPolicy.select(in.topology(), to)),
    BGP("cluster", (in, to) -> BgpPolicy.select(in.topology(), in.floatingIps(), to)),

    FIREWALL("firewall", (in, to) -> FirewallPolicy.select(in.topology(), to), Key.ALLOW, Key.EGRESS, Key.DENY),
    FIREWALL_RESTRICTION(
            "firewall",
            (in, to) -> FirewallRestrictionPolicy.select(in.topology(), to),
            Key.ALLOW,
            Key.EGRESS,
            Key.DENY),
    CLOSED_HOST("host.firewall", (in, to) -> ClosedHostPolicy.select(in.topology(), to)),
    CLOSED_CONTAINER(
            "host.firewall", (in, to) -> ClosedContainerPolicy.select(in.topology(), in.links(), in::forwards, to)),
    CLOSED_RESTRICTION("host.firewall", (in, to) -> ClosedRestrictionPolicy.select(in.topology(), to)),
    DOCKER_START("firewall", (in, to) -> DockerStartPolicy.select(in.topology(), to)),
    UNMATCHED_RULES("containers", (in, to) -> UnmatchedRulesPolicy.select(in.topology(), to)),
    SHARED_NETWORK_BINDING("firewall", (in, to) -> SharedNetworkBindingPolicy.select(in.topology(), to)),
    DOCKER_PROXY_BYPASS("firewall", (in, to) -> DockerProxyBypassPolicy.select(in.topology(), to), Key.EGRESS),
    UNCLAIMED_PORTS(
            "firewall", (in, to) -> UnclaimedPortsPolicy.select(in.topology(), to), Key.ALLOW, Key.EGRESS, Key.DENY),
    HOST_LOOPBACK(
            "localhost",
            (in, to) -> HostLoopbackPolicy.select(in.topology(), in.links(), in.ports(), in.balancers(), to),
            Key.LOCALHOST),
    DOCKER_FALLBACK("Docker's rules", (in, to) -> DockerFallbackPolicy.select(in.topology(), in.ports(), to)),

    HOST_ROUTES("routes", (in, to) -> HostRoutesPolicy.select(in.topology(), to)),
    ROUTES("routes", (in, to) -> RoutesPolicy.select(in.topology(), in.links(), to), Key.ROUTES),
    ROUTE_RESTRICTION("routes", (in, to) -> RouteRestrictionPolicy.select(in.topology(), in.links(), to), Key.ROUTES),
    NEIGHBORS("neighbors", (in, to) -> NeighborsPolicy.select(in.topology(), to), Key.NEIGHBORS);

    private final String subject;
    private final BiConsumer<PolicyInput, Selection> selector;
    private final List<Key> keys;

    /**
     * @param subject the place of the problem that is reported if the policy throws
     * @param keys the settings that also get a problem then
     */
    PolicyType(String subject, BiConsumer<PolicyInput, Selection> selector, Key... keys) {
        this.subject = subject;
        this.selector = selector;
        this.keys = List.of(keys);
    }

    String subject() {
        return subject;
    }

    List<Key> keys() {
        return keys;
    }

    void select(PolicyInput input, Selection selection) {
        selector.accept(input, selection);
    }

    /**
     * Whether the policy states the restrictions that the kernel is checked against. If it throws for a container,
     * that container is cut off, because without the restriction it could be open unnoticed.
     */
    boolean statesRestrictions() {
        return this == FIREWALL_RESTRICTION || this == UNCLAIMED_PORTS || this == ROUTE_RESTRICTION;
    }
}
