package dev.netmoor.reconciler.doctor;

import com.google.common.base.Splitter;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.resource.Marks;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks that Docker's firewall lets netmoor's traffic through. */
final class FirewallCheck extends Check {
    private static final String OPTION = "bridge-accept-fwmark";
    private static final String DIRECT_ROUTING = "allow-direct-routing";
    private static final String MARK = "0x%1$x/0x%1$x".formatted(Marks.FIREWALL_BIT);

    FirewallCheck() {
        super("firewall");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        boolean nftables = facts.docker().get().usesNftables();
        Optional<DockerdOptions> options = nftables
                ? facts.dockerd().ifKnown()
                : Optional.of(facts.dockerd().get());
        if (options.filter(known -> known.turnsOff("iptables")).isPresent()) {
            return Stream.of(warning(
                    "dockerd runs with --iptables=false, so containers get no outbound NAT and networks are not isolated",
                    "remove that option and restart dockerd, unless rules of your own do that work"));
        }
        return nftables ? Stream.concat(mark(facts), directRouting(facts)) : Stream.empty();
    }

    /**
     * The loaded rules take precedence over the options, because daemon.json may have changed since dockerd read it.
     */
    private Stream<Finding> mark(Facts facts) {
        String cure = cure("--" + OPTION + "=" + MARK, "\"" + OPTION + "\": \"" + MARK + "\"");
        List<DockerBridge> filtered =
                openBridges(facts).filter(DockerBridge::isFiltered).toList();
        if (filtered.isEmpty() && facts.dockerd().ifKnown().isEmpty()) {
            return Stream.of(warning(
                    "Docker uses its nftables back end, and whether it accepts netmoor's mark cannot be read",
                    "if you have not done so, " + cure));
        }
        boolean accepted = filtered.isEmpty()
                ? acceptsOurMark(facts.dockerd().get().values().getOrDefault(OPTION, ""))
                : filtered.stream().allMatch(DockerBridge::admitsMarked);
        return when(!accepted, error("Docker's nftables back end drops the traffic to netmoor's ports", cure));
    }

    /** Docker writes its direct-routing rule for each container, so only the options can be checked until one runs. */
    private Stream<Finding> directRouting(Facts facts) {
        String message = "Docker's nftables back end drops links between networks, and the replies to a container"
                + " that dials one of netmoor's ports on another network";
        String cure = cure("--" + DIRECT_ROUTING, "\"" + DIRECT_ROUTING + "\": true");
        List<String> inUse = bridgesInUse(facts.docker().get().dockerState());
        List<DockerBridge> guarded = openBridges(facts)
                .filter(bridge -> !bridge.directFrom().isEmpty())
                .toList();
        if (guarded.stream().anyMatch(bridge -> bridge.dropsDirectFrom(inUse))) {
            return Stream.of(error(message, cure));
        }
        boolean forbidden = !guarded.isEmpty()
                || facts.dockerd()
                        .ifKnown()
                        .filter(options -> !options.turnsOn(DIRECT_ROUTING))
                        .isPresent();
        return when(forbidden, warning(message, cure));
    }

    /** Returns the bridges of the networks that are not internal. */
    private static Stream<DockerBridge> openBridges(Facts facts) {
        List<Network> networks = facts.docker().get().bridged();
        return facts.dockerTables().ifKnown().stream()
                .flatMap(tables -> tables.bridges().stream())
                .filter(bridge -> networks.stream()
                        .anyMatch(
                                network -> !network.internal() && bridge.name().equals(network.bridge())));
    }

    private static List<String> bridgesInUse(DockerState dockerState) {
        Set<String> used = dockerState.containers().stream()
                .filter(Container::isRunning)
                .flatMap(container -> container.endpoints().stream())
                .map(Endpoint::networkId)
                .collect(Collectors.toSet());
        return dockerState.networks().stream()
                .filter(network -> used.contains(network.id()))
                .flatMap(network -> Stream.ofNullable(network.bridge()))
                .toList();
    }

    private static String cure(String flag, String entry) {
        return "start dockerd with " + flag + ", or add " + entry + " to daemon.json, and restart it";
    }

    /** The option has the form MARK or MARK/MASK. */
    private static boolean acceptsOurMark(String option) {
        List<String> parts = Splitter.on('/').splitToList(option);
        try {
            return (Marks.FIREWALL_BIT & (parts.size() == 2 ? Long.decode(parts.get(1)) : -1))
                    == Long.decode(parts.get(0));
        } catch (NumberFormatException unset) {
            return false;
        }
    }

    @Override
    String okMessage(Facts facts) {
        return "Docker's back end is " + facts.docker().get().firewall();
    }
}
