package dev.netmoor.policies;

import com.google.common.collect.Streams;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.ResolvedService;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.cluster.ClusterPolicy;
import dev.netmoor.policies.dns.DnsPolicy;
import dev.netmoor.policies.finish.ReadinessFiles;
import dev.netmoor.policies.finish.RequiredTables;
import dev.netmoor.policies.firewall.DockerFallbackPolicy;
import dev.netmoor.policies.firewall.FirewallPolicy;
import dev.netmoor.policies.firewall.Restrictions;
import dev.netmoor.policies.firewall.UnclaimedPortsPolicy;
import dev.netmoor.policies.links.HostLoopbackPolicy;
import dev.netmoor.policies.links.HostsPolicy;
import dev.netmoor.policies.links.IsolationExceptionPolicy;
import dev.netmoor.policies.links.Link;
import dev.netmoor.policies.links.LinkEnvPolicy;
import dev.netmoor.policies.links.LinkResolver;
import dev.netmoor.policies.links.LocalhostPolicy;
import dev.netmoor.policies.networks.InterfacesPolicy;
import dev.netmoor.policies.networks.NetworksPolicy;
import dev.netmoor.policies.networks.SubnetRoutingPolicy;
import dev.netmoor.policies.ports.FloatingIpPolicy;
import dev.netmoor.policies.ports.ForwardObstaclesPolicy;
import dev.netmoor.policies.ports.PortsPolicy;
import dev.netmoor.policies.routes.NeighborsPolicy;
import dev.netmoor.policies.routes.RoutedRanges;
import dev.netmoor.policies.routes.RoutesPolicy;
import dev.netmoor.policies.services.BalancerPolicy;
import dev.netmoor.policies.templates.TemplatesPolicy;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs every policy once, in order. One that throws is reported, and the others still run. */
final class Pipeline {
    private final PolicyOutput output = new PolicyOutput();
    private final PolicyCache memory;
    private final Topology topology;
    private final List<Lease> leases = new ArrayList<>();

    Pipeline(Inventory inventory, PolicyCache memory) {
        this.memory = memory;
        this.topology = new Topology(inventory, output, memory);
    }

    Desired run(boolean daemonRuns) {
        run("networks", () -> new NetworksPolicy(topology, output).wish(), Key.NETWORKS);
        run("routing rules", () -> new SubnetRoutingPolicy(topology, output).wish());
        run("interfaces", () -> new InterfacesPolicy(topology, output).wish(), Key.NETWORKS);
        HostLoopbackPolicy hostLoopback = new HostLoopbackPolicy(topology, output);
        List<Link> links = runLinks(hostLoopback);
        run("names", () -> new DnsPolicy(topology, output).wish(daemonRuns), Key.DNS);
        run("templates", () -> new TemplatesPolicy(topology, output).wish());
        Optional<List<Lease>> floating =
                attempt("addresses", () -> new FloatingIpPolicy(topology, output).wish(), Key.SNAT, Key.FLOATING_IP);
        floating.ifPresentOrElse(leases::addAll, () -> keepLeases(Key.SNAT, Key.FLOATING_IP));
        Optional<List<ResolvedService>> services = attempt("ports", this::runPorts, Key.PUBLISH, Key.SERVICE);
        if (services.isEmpty()) {
            keepLeases(Key.PUBLISH, Key.SERVICE);
        }
        leases.addAll(topology.attachments());
        boolean factsAreWhole = run(
                        "cluster",
                        () -> topology.membership()
                                .ifPresent(member -> new ClusterPolicy(topology, output, member).wish()))
                && floating.isPresent();
        run("firewall", () -> new FirewallPolicy(topology, output).wish(), Key.ALLOW, Key.EGRESS);
        List<Restriction> ofUnclaimedPorts = attempt(
                        "firewall", () -> new UnclaimedPortsPolicy(topology, output).wish(), Key.ALLOW, Key.EGRESS)
                .orElse(List.of());
        run("localhost", hostLoopback::wish, Key.LOCALHOST);
        run("forwarding", () -> new ForwardObstaclesPolicy(topology, output).wish());
        run("Docker's rules", () -> new DockerFallbackPolicy(topology, output).wish());
        run("routes", () -> new RoutesPolicy(topology, output).wish(), Key.ROUTES);
        run("neighbors", () -> new NeighborsPolicy(topology, output).wish(), Key.NEIGHBORS);
        run("nftables tables", () -> new RequiredTables(topology, output).wish());
        // After the tables, since the first wish for a table decides whether it is made or only kept.
        run("lookups", () -> new DnsPolicy(topology, output).confine(daemonRuns), Key.EGRESS, Key.ROUTES);
        run("readiness", () -> new ReadinessFiles(topology, output).wish());

        Map<String, Settings> settings = new LinkedHashMap<>();
        topology.managed().forEach(member -> settings.put(member.name(), member.settings()));
        return new Desired(
                topology.inventory().docker(),
                output.byScope(),
                settings,
                links.stream().map(Link::resolved).toList(),
                services.orElse(List.of()),
                output.problems(),
                leases,
                // A host that wants no fact changes nothing in etcd.
                factsAreWhole ? output.facts() : List.of(),
                Stream.concat(
                                Restrictions.of(topology, new RoutedRanges(topology, output)).stream(),
                                ofUnclaimedPorts.stream())
                        .toList(),
                output.bugs());
    }

    private List<Link> runLinks(HostLoopbackPolicy hostLoopback) {
        List<Link> links = attempt(
                        "links", () -> new LinkResolver(topology, output).resolve(), Key.LINKS, Key.DOCKER_LINKS)
                .orElse(List.of());
        run("hosts entries", () -> new HostsPolicy(topology, output).wish(links), Key.LINKS, Key.HOSTS);
        run("link variables", () -> new LinkEnvPolicy(output).wish(links), Key.LINKS, Key.DOCKER_LINKS);
        IsolationExceptionPolicy passages = new IsolationExceptionPolicy(topology, output);
        run("links", () -> links.forEach(passages::open), Key.LINKS);
        run("localhost", () -> new LocalhostPolicy(topology, output, passages, hostLoopback).wish(), Key.LOCALHOST);
        run("links", passages::wish, Key.LINKS, Key.LOCALHOST);
        return links;
    }

    private List<ResolvedService> runPorts() {
        BalancerPolicy balancers = new BalancerPolicy(topology, output);
        PortsPolicy.Outcome ports = new PortsPolicy(topology, output, memory.publishers())
                .wish(balancers.claims().keySet());
        List<ResolvedService> services = balancers.wish(ports.ofServices());
        leases.addAll(Streams.concat(
                        ports.leases().stream(),
                        topology.peers().services().stream().flatMap(Service::leases),
                        topology.dormantLeases())
                .toList());
        return services;
    }

    /** What a policy gave out before it failed must not be given to another once it works again. */
    private void keepLeases(Key... keys) {
        topology.inventory().leases().stream()
                .filter(lease -> List.of(keys).contains(lease.key()))
                .forEach(leases::add);
    }

    /** Returns whether the policy ran to its end. */
    private boolean run(String subject, Runnable policy, Key... keys) {
        return attempt(
                        subject,
                        () -> {
                            policy.run();
                            return true;
                        },
                        keys)
                .isPresent();
    }

    private <T> Optional<T> attempt(String subject, Supplier<T> policy, Key... keys) {
        return output.attempt(
                () -> Stream.concat(
                                Stream.of(Provenance.of(null, subject)),
                                Stream.of(keys).flatMap(this::statementsOf))
                        .toList(),
                policy);
    }

    private Stream<Provenance> statementsOf(Key key) {
        return topology.withSetting(key).stream().flatMap(member -> member.cause(key).stream());
    }
}
