package dev.netmoor.reconciler.doctor;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.iptables.DockerTables;
import dev.netmoor.actuators.iptables.SavedRules;
import dev.netmoor.actuators.kernel.HostInspector;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The inputs of all checks.
 *
 * @param privilege has a value only if this process could run the daemon
 * @param missingFeatures the kernel features that do not work, by name
 * @param sysctls the values of those {@link #SYSCTLS} that exist
 * @param network the host's devices, addresses and routes
 * @param iptables the IPv4 rules, as iptables-save prints them
 * @param dockerTables the tables of Docker's nftables back end
 */
record Facts(
        Probed<Boolean> privilege,
        String kernelRelease,
        Probed<Map<String, ErrorDetail>> missingFeatures,
        Map<String, String> sysctls,
        Probed<Observed> network,
        Probed<Routing> routing,
        Probed<DockerInfo> docker,
        Probed<DockerdOptions> dockerd,
        Probed<List<String>> iptables,
        Probed<DockerTables> dockerTables,
        Probed<Firewalld> firewalld) {
    static final String FORWARDING = Family.IPV4.forwardingSysctl();
    static final String FORWARDING6 = Family.IPV6.forwardingSysctl();
    static final String BRIDGE_FILTERING = "net.bridge.bridge-nf-call-iptables";
    private static final List<String> SYSCTLS = List.of(FORWARDING, FORWARDING6, BRIDGE_FILTERING);
    private static final ErrorDetail NOT_ROOT =
            new ErrorDetail("this check needs root privileges", "run netmoor doctor as root");

    static Facts gather(URI docker) {
        Probed<Boolean> privilege = Probed.attempt(() -> passes(HostInspector::checkPrivileges));
        Probed<Observed> network = Probed.attempt(HostInspector::network);
        return new Facts(
                privilege,
                System.getProperty("os.version", ""),
                ifPrivileged(privilege, Facts::probeFeatures),
                readSysctls(),
                network,
                Probed.attempt(() -> HostInspector.routing(network.get())),
                Probed.attempt(() -> DockerInfo.read(docker)),
                Probed.attempt(DockerdOptions::ofRunningEngine),
                ifPrivileged(privilege, SavedRules::read),
                ifPrivileged(privilege, HostInspector::dockerTables),
                ifPrivileged(privilege, Firewalld::read));
    }

    boolean isOn(String sysctl) {
        return !sysctls.getOrDefault(sysctl, "0").equals("0");
    }

    /**
     * Returns the main table's routes to a LAN or a VPN. Default routes are left out, as are the /1 routes that VPNs
     * replace them with.
     */
    List<Route> routesBeyondDocker() {
        Set<String> bridges = docker.get().bridged().stream()
                .map(network -> requireNonNull(network.bridge()))
                .collect(Collectors.toSet());
        // An address may have been added without a route to its subnet.
        Stream<Route> implied = network.get()
                .foreign(Address.class)
                .map(address -> new Route(Route.Type.UNICAST, address.subnet(), null, address.device(), 0));
        return Stream.concat(network.get().foreign(Route.class), implied)
                .filter(route -> route.device() != null
                        && !bridges.contains(route.device())
                        && route.destination().length() > 1)
                .toList();
    }

    <T> Probed<T> ifPrivileged(Supplier<T> reading) {
        return ifPrivileged(privilege, reading);
    }

    private static <T> Probed<T> ifPrivileged(Probed<Boolean> privilege, Supplier<T> reading) {
        return privilege.ifKnown().isPresent() ? Probed.attempt(reading) : new Probed.Unavailable<>(NOT_ROOT);
    }

    private static Map<String, ErrorDetail> probeFeatures() {
        Map<String, ErrorDetail> missing = new TreeMap<>();
        Map.<String, Runnable>of("nftables", HostInspector::checkNftables, "conntrack", HostInspector::checkConntrack)
                .forEach((feature, probe) ->
                        Probed.attempt(() -> passes(probe)).whyNot().ifPresent(why -> missing.put(feature, why)));
        if (!missing.containsKey("nftables")) {
            Probed<Map<Ruleset.Table, ErrorDetail>> refused = Probed.attempt(HostInspector::refusedTables);
            refused.whyNot().ifPresent(why -> missing.put("nftables", why));
            refused.ifKnown().ifPresent(tables -> tables.forEach((table, why) -> missing.put(nameOf(table), why)));
        }
        return missing;
    }

    private static String nameOf(Ruleset.Table table) {
        return new Ruleset(table, true) + (table == Ruleset.Table.LOOPBACK ? " of containers" : "");
    }

    private static boolean passes(Runnable probe) {
        probe.run();
        return true;
    }

    private static Map<String, String> readSysctls() {
        Map<String, String> values = new HashMap<>();
        SYSCTLS.forEach(name -> DockerdOptions.textOf(Path.of("/proc/sys", name.replace('.', '/')))
                .ifPresent(value -> values.put(name, value.strip())));
        return values;
    }
}
