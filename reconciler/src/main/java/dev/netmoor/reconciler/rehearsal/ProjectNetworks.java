package dev.netmoor.reconciler.rehearsal;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.resolve.NetworkMerger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The networks that a host would have once a Compose project is up. */
final class ProjectNetworks {
    private static final String OPTION = "com.docker.network.bridge.";
    private static final String BRIDGE = "bridge";
    private static final Set<String> FALSE = Set.of("0", "f", "false");

    private final SimulationContext stage;
    private final Map<String, Network> byName = new LinkedHashMap<>();
    private final Map<String, Network> byKey = new HashMap<>();
    private final List<Network> made = new ArrayList<>();
    private final Set<String> assumed = new HashSet<>();

    ProjectNetworks(SimulationContext stage, ComposeProject project) {
        this.stage = stage;
        NetworkMerger.of(stage.scene().inventory(), problem -> {})
                .networks()
                .forEach(network -> byName.put(network.name(), network));
        project.networks().forEach(wanted -> byKey.put(wanted.key(), resolve(wanted)));
    }

    Network withKey(String key) {
        return requireNonNull(byKey.get(key));
    }

    /** The one that {@code network_mode} names, such as Docker's default bridge. */
    Network named(String name) {
        Network present = byName.get(name);
        return present != null ? present : assumed(name);
    }

    List<Network> all() {
        return List.copyOf(byName.values());
    }

    /** Those that the host does not have yet. */
    List<Network> made() {
        return List.copyOf(made);
    }

    private Network resolve(ComposeProject.Network wanted) {
        Network present = byName.get(wanted.name());
        if (present != null && (wanted.external() || isAsWanted(present, wanted))) {
            return present;
        }
        if (wanted.external()) {
            if (stage.hostIsKnown()) {
                stage.error(
                        ProblemCode.NETWORK_ABSENT,
                        null,
                        wanted.place(),
                        "the external network " + Text.quoted(wanted.name()) + " does not exist on that host",
                        Spelling.cure(wanted.name(), byName.keySet(), "create it first, with docker network create"));
            }
            return named(wanted.name());
        }
        byName.remove(wanted.name());
        wanted.subnets().forEach(subnet -> checkOverlap(wanted, subnet, present));
        if (driverOf(wanted).equals(Marks.NAME)) {
            try {
                Network own = NetworkOptions.of(wanted.driverOptions())
                        .network(
                                SimulationContext.newId(wanted.name()),
                                wanted.name(),
                                wanted.internal(),
                                subnetsOf(wanted));
                NetworkOptions.check(own);
                return add(own);
            } catch (BadInputException bad) {
                stage.error(ProblemCode.FILE_INVALID, null, wanted.place(), bad.reason(), bad.cure());
            }
        }
        boolean bridged = driverOf(wanted).equals(BRIDGE);
        return add(new Network(
                SimulationContext.newId(wanted.name()),
                wanted.name(),
                driverOf(wanted),
                bridged ? wanted.driverOptions().getOrDefault(OPTION + "name", unknownBridge(wanted.name())) : null,
                wanted.internal(),
                isOn(wanted, "enable_icc"),
                masqueradedBy(wanted),
                subnetsOf(wanted),
                null,
                modesOf(wanted)));
    }

    /** Whether it is only taken to exist, with subnets that nobody knows. */
    boolean isAssumed(Network network) {
        return assumed.contains(network.name());
    }

    private Network assumed(String name) {
        assumed.add(name);
        return add(new Network(
                SimulationContext.newId(name),
                name,
                BRIDGE,
                name.equals(BRIDGE) ? "docker0" : unknownBridge(name),
                false,
                true,
                List.of(Family.IPV4),
                List.of(unknownSubnet(Family.IPV4, name)),
                null));
    }

    private Network add(Network network) {
        byName.put(network.name(), network);
        made.add(network);
        return network;
    }

    private static boolean isAsWanted(Network present, ComposeProject.Network wanted) {
        List<Cidr> blocks =
                present.subnets().stream().map(Network.Subnet::block).toList();
        return present.driver().equals(driverOf(wanted))
                && present.internal() == wanted.internal()
                && (present.isNetmoorNetwork()
                        || (present.icc() == isOn(wanted, "enable_icc")
                                && present.gatewayModes().equals(modesOf(wanted))
                                && present.masqueraded().contains(Family.IPV4)
                                        == masqueradedBy(wanted).contains(Family.IPV4)))
                && (!wanted.enableIpv6() || blocks.stream().anyMatch(block -> block.family() == Family.IPV6))
                && wanted.subnets().stream().allMatch(subnet -> blocks.contains(subnet.block()));
    }

    private List<Network.Subnet> subnetsOf(ComposeProject.Network wanted) {
        List<Network.Subnet> subnets = new ArrayList<>();
        for (Family family : wanted.enableIpv6() ? List.of(Family.values()) : List.of(Family.IPV4)) {
            List<Network.Subnet> stated = wanted.subnets().stream()
                    .filter(subnet -> subnet.block().family() == family)
                    .map(subnet -> new Network.Subnet(
                            subnet.block(),
                            Objects.requireNonNullElseGet(
                                    subnet.gateway(), () -> stage.standIns().gateway(subnet.block(), wanted.name()))))
                    .toList();
            subnets.addAll(stated.isEmpty() ? List.of(unknownSubnet(family, wanted.name())) : stated);
        }
        return subnets;
    }

    private Network.Subnet unknownSubnet(Family family, String network) {
        Cidr block = stage.standIns().subnet(family, network);
        return new Network.Subnet(block, stage.standIns().gateway(block, network));
    }

    private void checkOverlap(
            ComposeProject.Network wanted, ComposeProject.Subnet subnet, @Nullable Network predecessor) {
        Stream<String> networks = byName.values().stream()
                .flatMap(other -> other.subnets().stream()
                        .filter(theirs -> theirs.block().overlaps(subnet.block()))
                        .map(theirs -> theirs.block() + " of the network " + other.name()));
        // A macvlan network is meant to share the subnet of the host's LAN.
        Stream<String> routes = stage.scene()
                .in(Scope.HOST)
                .foreign(Route.class)
                .filter(route -> driverOf(wanted).equals(BRIDGE)
                        && route.device() != null
                        && (predecessor == null || !route.device().equals(predecessor.bridge())))
                .filter(route ->
                        route.destination().length() > 1 && route.destination().overlaps(subnet.block()))
                .map(route -> route.destination() + ", which the host reaches by " + route.device());
        Stream<String> beyondMain = stage
                .scene()
                .inventory()
                .host()
                .routing()
                .rivalOf(subnet.block(), predecessor == null ? null : predecessor.bridge())
                .filter(rival -> driverOf(wanted).equals(BRIDGE))
                .map(Routing.Choice::toString)
                .stream();
        Streams.concat(networks, routes, beyondMain)
                .findFirst()
                .ifPresent(rival -> stage.error(
                        ProblemCode.SUBNET_CONFLICT,
                        null,
                        subnet.place(),
                        "the subnet " + subnet.block() + " of the network " + wanted.name() + " overlaps " + rival,
                        "choose another subnet, or leave the choice to Docker"));
    }

    private static String unknownBridge(String network) {
        return "<bridge of " + network + ">";
    }

    private static String driverOf(ComposeProject.Network network) {
        return Objects.requireNonNullElse(network.driver(), BRIDGE);
    }

    private static GatewayModes modesOf(ComposeProject.Network network) {
        return GatewayModes.fromOptions(
                name -> network.driverOptions().getOrDefault(OPTION + name, ""), isOn(network, "enable_ip_masquerade"));
    }

    private static List<Family> masqueradedBy(ComposeProject.Network network) {
        return isOn(network, "enable_ip_masquerade") ? modesOf(network).translated() : List.of();
    }

    private static boolean isOn(ComposeProject.Network network, String option) {
        return !FALSE.contains(
                network.driverOptions().getOrDefault(OPTION + option, "").toLowerCase(Locale.ROOT));
    }
}
