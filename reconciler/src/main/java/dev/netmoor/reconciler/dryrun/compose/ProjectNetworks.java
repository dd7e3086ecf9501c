package dev.netmoor.reconciler.dryrun.compose;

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

    private final SimulationContext context;
    private final Map<String, Network> byName = new LinkedHashMap<>();
    private final Map<String, Network> byKey = new HashMap<>();
    private final List<Network> made = new ArrayList<>();
    private final Set<String> assumed = new HashSet<>();

    ProjectNetworks(SimulationContext context, ComposeProject project) {
        this.context = context;
        NetworkMerger.of(context.hostState().inventory(), problem -> {})
                .networks()
                .forEach(network -> byName.put(network.name(), network));
        project.networks().forEach(declared -> byKey.put(declared.key(), resolve(declared)));
    }

    Network withKey(String key) {
        return requireNonNull(byKey.get(key));
    }

    /** Returns the network that {@code network_mode} names, such as Docker's default bridge. */
    Network named(String name) {
        Network present = byName.get(name);
        return present != null ? present : assumed(name);
    }

    List<Network> all() {
        return List.copyOf(byName.values());
    }

    /** Returns the networks that the host does not have yet. */
    List<Network> made() {
        return List.copyOf(made);
    }

    private Network resolve(ComposeProject.Network declared) {
        Network present = byName.get(declared.name());
        if (present != null && (declared.external() || matches(present, declared))) {
            return present;
        }
        if (declared.external()) {
            if (context.hostIsKnown()) {
                context.error(
                        ProblemCode.NETWORK_ABSENT,
                        null,
                        declared.place(),
                        "the external network " + Text.quoted(declared.name()) + " does not exist on that host",
                        Spelling.cure(declared.name(), byName.keySet(), "create it first, with docker network create"));
            }
            return named(declared.name());
        }
        byName.remove(declared.name());
        declared.subnets().forEach(subnet -> checkOverlap(declared, subnet, present));
        if (driverOf(declared).equals(Marks.NAME)) {
            try {
                Network own = NetworkOptions.of(declared.driverOptions())
                        .network(
                                SimulationContext.newId(declared.name()),
                                declared.name(),
                                declared.internal(),
                                subnetsOf(declared));
                NetworkOptions.check(own);
                return add(own);
            } catch (BadInputException bad) {
                context.error(ProblemCode.FILE_INVALID, null, declared.place(), bad.reason(), bad.cure());
            }
        }
        boolean bridged = driverOf(declared).equals(BRIDGE);
        return add(new Network(
                SimulationContext.newId(declared.name()),
                declared.name(),
                driverOf(declared),
                bridged ? declared.driverOptions().getOrDefault(OPTION + "name", unknownBridge(declared.name())) : null,
                declared.internal(),
                isOn(declared, "enable_icc"),
                masqueradedBy(declared),
                subnetsOf(declared),
                null,
                modesOf(declared)));
    }

    /** Returns whether the network is only assumed to exist, so that its subnets are unknown. */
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

    private static boolean matches(Network present, ComposeProject.Network declared) {
        List<Cidr> blocks =
                present.subnets().stream().map(Network.Subnet::block).toList();
        return present.driver().equals(driverOf(declared))
                && present.internal() == declared.internal()
                && (present.isNetmoorNetwork()
                        || (present.icc() == isOn(declared, "enable_icc")
                                && present.gatewayModes().equals(modesOf(declared))
                                && present.masqueraded().contains(Family.IPV4)
                                        == masqueradedBy(declared).contains(Family.IPV4)))
                && (!declared.enableIpv6() || blocks.stream().anyMatch(block -> block.family() == Family.IPV6))
                && declared.subnets().stream().allMatch(subnet -> blocks.contains(subnet.block()));
    }

    private List<Network.Subnet> subnetsOf(ComposeProject.Network declared) {
        List<Network.Subnet> subnets = new ArrayList<>();
        for (Family family : declared.enableIpv6() ? List.of(Family.values()) : List.of(Family.IPV4)) {
            List<Network.Subnet> stated = declared.subnets().stream()
                    .filter(subnet -> subnet.block().family() == family)
                    .map(subnet -> new Network.Subnet(
                            subnet.block(),
                            Objects.requireNonNullElseGet(
                                    subnet.gateway(),
                                    () -> context.placeholders().gateway(subnet.block(), declared.name()))))
                    .toList();
            subnets.addAll(stated.isEmpty() ? List.of(unknownSubnet(family, declared.name())) : stated);
        }
        return subnets;
    }

    private Network.Subnet unknownSubnet(Family family, String network) {
        Cidr block = context.placeholders().subnet(family, network);
        return new Network.Subnet(block, context.placeholders().gateway(block, network));
    }

    private void checkOverlap(
            ComposeProject.Network declared, ComposeProject.Subnet subnet, @Nullable Network predecessor) {
        Stream<String> networks = byName.values().stream()
                .flatMap(other -> other.subnets().stream()
                        .filter(theirs -> theirs.block().overlaps(subnet.block()))
                        .map(theirs -> theirs.block() + " of the network " + other.name()));
        // A macvlan network is meant to share the subnet of the host's LAN.
        Stream<String> routes = context.hostState()
                .in(Scope.HOST)
                .foreign(Route.class)
                .filter(route -> driverOf(declared).equals(BRIDGE)
                        && route.device() != null
                        && (predecessor == null || !route.device().equals(predecessor.bridge())))
                .filter(route ->
                        route.destination().length() > 1 && route.destination().overlaps(subnet.block()))
                .map(route -> route.destination() + ", which the host reaches by " + route.device());
        Stream<String> beyondMain = context
                .hostState()
                .inventory()
                .host()
                .routing()
                .rivalOf(subnet.block(), predecessor == null ? null : predecessor.bridge())
                .filter(conflict -> driverOf(declared).equals(BRIDGE))
                .map(Routing.Choice::toString)
                .stream();
        Streams.concat(networks, routes, beyondMain)
                .findFirst()
                .ifPresent(conflict -> context.error(
                        ProblemCode.SUBNET_CONFLICT,
                        null,
                        subnet.place(),
                        "the subnet " + subnet.block() + " of the network " + declared.name() + " overlaps " + conflict,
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
