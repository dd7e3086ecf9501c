package dev.netmoor.policies;

import com.google.common.collect.Streams;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.ResolvedService;
import dev.netmoor.model.plan.Restriction;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs every policy once, in order. One that throws is reported, and the others still run. */
final class Pipeline {
    private final Wishes wishes = new Wishes();
    private final Memory memory;
    private final Roster roster;
    private final List<Lease> leases = new ArrayList<>();

    Pipeline(Inventory inventory, Memory memory) {
        this.memory = memory;
        this.roster = new Roster(inventory, wishes, memory);
    }

    Desired run(boolean daemonRuns) {
        run("networks", () -> new NetworksPolicy(roster, wishes).wish(), Key.NETWORKS);
        run("routing rules", () -> new DiversionsPolicy(roster, wishes).wish());
        run("interfaces", () -> new InterfacesPolicy(roster, wishes).wish(), Key.NETWORKS);
        HostLoopbackPolicy hostLoopback = new HostLoopbackPolicy(roster, wishes);
        List<Link> links = runLinks(hostLoopback);
        run("names", () -> new NamesPolicy(roster, wishes).wish(daemonRuns), Key.DNS);
        run("templates", () -> new TemplatesPolicy(roster, wishes).wish());
        Optional<List<Lease>> floating =
                attempt("addresses", () -> new AddressesPolicy(roster, wishes).wish(), Key.SNAT, Key.FLOATING_IP);
        floating.ifPresentOrElse(leases::addAll, () -> keepLeases(Key.SNAT, Key.FLOATING_IP));
        Optional<List<ResolvedService>> services = attempt("ports", this::runPorts, Key.PUBLISH, Key.SERVICE);
        if (services.isEmpty()) {
            keepLeases(Key.PUBLISH, Key.SERVICE);
        }
        leases.addAll(roster.attachments());
        boolean factsAreWhole = run(
                        "cluster",
                        () -> roster.membership().ifPresent(member -> new ClusterPolicy(roster, wishes, member).wish()))
                && floating.isPresent();
        run("firewall", () -> new FirewallPolicy(roster, wishes).wish(), Key.ALLOW, Key.EGRESS);
        List<Restriction> ofUnclaimedPorts = attempt(
                        "firewall", () -> new UnclaimedPortsPolicy(roster, wishes).wish(), Key.ALLOW, Key.EGRESS)
                .orElse(List.of());
        run("localhost", hostLoopback::wish, Key.LOCALHOST);
        run("forwarding", () -> new ForwardObstaclesPolicy(roster, wishes).wish());
        run("Docker's rules", () -> new StandInPolicy(roster, wishes).wish());
        run("routes", () -> new RoutesPolicy(roster, wishes).wish(), Key.ROUTES);
        run("neighbors", () -> new NeighborsPolicy(roster, wishes).wish(), Key.NEIGHBORS);
        run("nftables tables", () -> new RulesetPolicy(roster, wishes).wish());
        // After the tables, since the first wish for a table decides whether it is made or only kept.
        run("lookups", () -> new NamesPolicy(roster, wishes).confine(daemonRuns), Key.EGRESS, Key.ROUTES);
        run("readiness", () -> new ReadinessPolicy(roster, wishes).wish());

        Map<String, Settings> settings = new LinkedHashMap<>();
        roster.managed().forEach(member -> settings.put(member.name(), member.settings()));
        return new Desired(
                roster.inventory().engine(),
                wishes.byScope(),
                settings,
                links.stream().map(Link::resolved).toList(),
                services.orElse(List.of()),
                wishes.problems(),
                leases,
                // A host that wants no fact changes nothing in etcd.
                factsAreWhole ? wishes.facts() : List.of(),
                Stream.concat(
                                Restrictions.of(roster, new Diversions(roster, wishes)).stream(),
                                ofUnclaimedPorts.stream())
                        .toList(),
                wishes.bugs());
    }

    private List<Link> runLinks(HostLoopbackPolicy hostLoopback) {
        List<Link> links = attempt(
                        "links", () -> new LinksPolicy(roster, wishes).resolve(), Key.LINKS, Key.DOCKER_LINKS)
                .orElse(List.of());
        run("hosts entries", () -> new HostsPolicy(roster, wishes).wish(links), Key.LINKS, Key.HOSTS);
        run("link variables", () -> new VariablesPolicy(wishes).wish(links), Key.LINKS, Key.DOCKER_LINKS);
        PassagesPolicy passages = new PassagesPolicy(roster, wishes);
        run("links", () -> links.forEach(passages::open), Key.LINKS);
        run("localhost", () -> new LocalhostPolicy(roster, wishes, passages, hostLoopback).wish(), Key.LOCALHOST);
        run("links", passages::wish, Key.LINKS, Key.LOCALHOST);
        return links;
    }

    private List<ResolvedService> runPorts() {
        BalancersPolicy balancers = new BalancersPolicy(roster, wishes);
        PortsPolicy.Outcome ports = new PortsPolicy(roster, wishes, memory.publishers())
                .wish(balancers.claims().keySet());
        List<ResolvedService> services = balancers.wish(ports.ofServices());
        leases.addAll(Streams.concat(
                        ports.leases().stream(),
                        roster.peers().services().stream().flatMap(Service::leases),
                        roster.dormantLeases())
                .toList());
        return services;
    }

    /** What a policy gave out before it failed must not be given to another once it works again. */
    private void keepLeases(Key... keys) {
        roster.inventory().leases().stream()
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
        return wishes.attempt(
                () -> Stream.concat(
                                Stream.of(Cause.of(null, subject)),
                                Stream.of(keys).flatMap(this::statementsOf))
                        .toList(),
                policy);
    }

    private Stream<Cause> statementsOf(Key key) {
        return roster.stating(key).stream().flatMap(member -> member.cause(key).stream());
    }
}
