package dev.netmoor.policies;

import dev.netmoor.model.Memo;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.ResolvedService;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Computes what should exist. The same inventory always gives the same answer. */
public final class Policies {
    /** How the cause starts in each problem about a peer that is absent. */
    public static final String NO_SUCH_PEER = "no running container is ";

    private Policies() {}

    /** Gives the answers of {@link #desire}, sooner for an inventory that is much like the last. Not thread-safe. */
    public static Function<Inventory, Desired> remembering() {
        Memory memory = Memory.blank();
        return inventory -> desire(inventory, true, memory);
    }

    public static Desired desire(Inventory inventory) {
        return desire(inventory, true, Memory.blank());
    }

    /** For a single pass, after which nobody stays to answer queries. */
    public static Desired desireWithoutDaemon(Inventory inventory) {
        return desire(inventory, false, Memory.blank());
    }

    private static Desired desire(Inventory inventory, boolean daemonRuns, Memory memory) {
        Wishes wishes = new Wishes();
        Roster roster = new Roster(inventory, wishes, memory);
        new NetworksPolicy(roster, wishes).wish();
        new InterfacesPolicy(roster, wishes).wish();

        List<Link> links = new LinksPolicy(roster, wishes).resolve();
        new HostsPolicy(roster, wishes).wish(links);
        new VariablesPolicy(wishes).wish(links);
        PassagesPolicy passages = new PassagesPolicy(roster, wishes);
        links.forEach(passages::open);
        new LocalhostPolicy(roster, wishes, passages).wish();
        passages.wish();
        new NamesPolicy(roster, wishes).wish(daemonRuns);
        new TemplatesPolicy(roster, wishes).wish();

        List<Lease> leases = new ArrayList<>(new AddressesPolicy(roster, wishes).wish());
        BalancersPolicy balancers = new BalancersPolicy(roster, wishes);
        PortsPolicy.Outcome ports = new PortsPolicy(roster, wishes, memory.publishers())
                .wish(balancers.claims().keySet());
        List<ResolvedService> services = balancers.wish(ports.ofServices());
        leases.addAll(ports.leases());
        roster.peers().services().stream().flatMap(Service::leases).forEach(leases::add);
        roster.dormantLeases().forEach(leases::add);
        leases.addAll(roster.attachments());

        roster.membership().ifPresent(member -> new ClusterPolicy(roster, wishes, member).wish());
        new FirewallPolicy(roster, wishes).wish();
        new StandInPolicy(roster, wishes).wish();
        new RoutesPolicy(roster, wishes).wish();
        new NeighborsPolicy(roster, wishes).wish();
        new RulesetPolicy(roster, wishes).wish();
        new ReadinessPolicy(roster, wishes).wish();

        Map<String, Settings> settings = new LinkedHashMap<>();
        roster.managed().forEach(member -> settings.put(member.name(), member.settings()));
        return new Desired(
                roster.inventory().engine(),
                wishes.byScope(),
                settings,
                links.stream().map(Link::resolved).toList(),
                services,
                wishes.problems(),
                leases,
                wishes.facts());
    }

    /** Docker's containers and networks, with those networks and endpoints that only netmoor knows of. */
    public static Engine engineOf(Inventory inventory) {
        return Roster.of(inventory).inventory().engine();
    }

    /** With only the variables that it shares. No other value is ever needed. */
    public static Container withSharedVariablesOnly(Container container, Settings settings) {
        return container.withEnvironment(VariablesPolicy.shared(container, settings));
    }

    /** Which of {@code allow} and {@code egress} some container has that does not run. */
    public static Set<Key> guardsOfStopped(Inventory inventory) {
        SettingSources sources = new SettingSources(inventory, new Wishes(), new Memo<>());
        return inventory.engine().containers().stream()
                .filter(container -> !container.isRunning())
                .map(sources::memberOf)
                .flatMap(member -> Stream.of(Key.ALLOW, Key.EGRESS)
                        .filter(key -> member.settings().placeOf(key).isPresent()))
                .collect(Collectors.toSet());
    }
}
