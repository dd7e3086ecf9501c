package dev.netmoor.actuators.kernel;

import dev.netmoor.actuators.conntrack.Conntrack;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.firewalld.FirewalldHost;
import dev.netmoor.actuators.iptables.DockerTables;
import dev.netmoor.actuators.nftables.FixedRules;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.rtnetlink.Rtnetlink;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reads the host for {@code netmoor doctor}. No method changes anything, and each throws {@link ActuatorException} if
 * it fails.
 */
public final class HostInspector {
    private HostInspector() {}

    /** Throws unless this process has the privileges to run the daemon. */
    public static void checkPrivileges() {
        Requirements.check();
    }

    /** Reads devices, addresses, routes and neighbors, which needs no privileges. */
    public static Observed network() {
        try (Rtnetlink network = Rtnetlink.ofHost(null);
                Actuators actuators = new Actuators()) {
            network.actuators().forEach(actuators::add);
            Observed found = actuators.observe(ReadSet.ALL);
            found.unreadable().values().stream().findFirst().ifPresent(detail -> {
                throw new ActuatorException(detail.cause(), detail.cure());
            });
            return found;
        } catch (LinkageError noNativeCode) {
            throw new ActuatorException(
                    "netmoor cannot load its native library", "see the result of the privileges check", noNativeCode);
        }
    }

    /** Reads all routing tables and rules. The main table, including netmoor's routes, comes from {@code found}. */
    public static Routing routing(Observed found) {
        List<Route> main = Stream.concat(found.ours().stream(), found.foreign().stream())
                .filter(Route.class::isInstance)
                .map(Route.class::cast)
                .toList();
        try (Rtnetlink network = Rtnetlink.ofHost(null)) {
            return new Routing(main, network.foreignRoutesOutsideMain(), network.foreignRules());
        }
    }

    /** Throws unless the kernel has nftables and libnftables is installed. */
    public static void checkNftables() {
        try (Nftables nftables = new Nftables()) {
            nftables.checkUsable();
        }
    }

    /** Loads netmoor's rules into an empty namespace, and returns the tables that were refused. */
    public static Map<Ruleset.Table, ErrorDetail> refusedTables() {
        Map<Ruleset.Table, ErrorDetail> refused = new EnumMap<>(Ruleset.Table.class);
        for (Ruleset.Table table : Ruleset.Table.values()) {
            new FixedRules(table, EnumSet.allOf(RuleFeature.class), Set.of(AddressList.INTERNET.name()))
                    .refusal()
                    .ifPresent(why -> refused.put(table, why));
        }
        return refused;
    }

    /** Throws unless conntrack can be read over netlink. */
    public static void checkConntrack() {
        try (Conntrack conntrack = new Conntrack()) {
            conntrack.deleteFlows(flow -> false);
        }
    }

    public static boolean hasFirewalldRules() {
        try (Nftables nftables = new Nftables()) {
            return FirewalldHost.hasRules(nftables.reader());
        }
    }

    public static DockerTables dockerTables() {
        try (Nftables nftables = new Nftables()) {
            return DockerTables.read(
                    nftables.reader(), network().foreign(Address.class).toList());
        }
    }
}
