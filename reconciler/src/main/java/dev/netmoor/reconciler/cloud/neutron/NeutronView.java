package dev.netmoor.reconciler.cloud.neutron;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.reconciler.plan.CloudState;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What Neutron and Open vSwitch have of this host.
 *
 * @param references the networks that were looked up, whether they were found or not
 * @param groups the IDs of the project's security groups, by their names and by their IDs
 * @param plugged the devices that netmoor has plugged into Open vSwitch
 */
record NeutronView(
        PolicyFile.OpenStack settings,
        String host,
        Set<String> references,
        List<NeutronState.NeutronNetwork> networks,
        List<Port> ports,
        SetMultimap<String, String> groups,
        Set<String> plugged,
        List<Problem> problems)
        implements CloudState {

    /**
     * One of this host's ports.
     *
     * @param facts null if it has no IPv4 address
     * @param isFiltered whether port security is on
     * @param lacksTags false too if this Neutron has no tags
     */
    record Port(
            String id,
            String name,
            String network,
            NeutronState.@Nullable Port facts,
            boolean isActive,
            boolean isFiltered,
            boolean lacksTags,
            Set<String> groups,
            Binding binding) {}

    /** The host is empty while the port is not bound. A hybrid plug has a Linux bridge in front of Open vSwitch. */
    record Binding(String host, String type, String bridge, boolean isHybrid) {}

    NeutronView with(List<Port> newPorts, SetMultimap<String, String> newGroups, Set<String> newPlugged) {
        return new NeutronView(settings, host, references, networks, newPorts, newGroups, newPlugged, problems);
    }

    /** A network that containers still use is looked up too, even if the policy has dropped it. */
    static Set<String> referencesIn(Inventory inventory) {
        return Stream.concat(
                        inventory.policy().networks().stream().map(PolicyFile.DeclaredNetwork::network),
                        inventory.docker().networks().stream())
                .filter(network -> network.is(DriverConfig.Type.NEUTRON))
                .map(network ->
                        requireNonNull(requireNonNull(network.driverConfig()).parent()))
                .collect(Collectors.toSet());
    }

    @Override
    public boolean suits(Inventory inventory) {
        return settings.equals(inventory.policy().openStack()) && references.containsAll(referencesIn(inventory));
    }

    @Override
    public boolean isReady(String id, Inventory inventory, Desired desired) {
        return new NeutronPlanner(this, inventory, desired).isReady(id);
    }

    @Override
    public Plan plan(Inventory inventory, Desired desired) {
        return new NeutronPlanner(this, inventory, desired).plan();
    }

    /**
     * Returns the stored state with what this view adds. A network or port that Neutron no longer has stays, so that its containers are
     * untouched. A container's port without a claim, as after the loss of the store, gets one.
     */
    NeutronState addedTo(NeutronState stored, DockerState docker, Instant now) {
        Map<String, NeutronState.NeutronNetwork> known = new TreeMap<>();
        Stream.concat(stored.networks().stream(), networks.stream())
                .filter(network -> references.contains(network.reference()))
                .forEach(network -> known.put(network.reference(), network));
        Map<String, NeutronState.Claim> claims =
                new LinkedHashMap<>(Maps.uniqueIndex(stored.claims(), NeutronState.Claim::name));
        for (Port port : ports) {
            NeutronState.Port facts = port.facts();
            if (facts != null && isUsedIn(docker, port)) {
                claims.putIfAbsent(port.name(), new NeutronState.Claim(port.name(), port.network(), null, now, null));
            }
            claims.computeIfPresent(
                    port.name(), (name, claim) -> claim.port() == null && facts != null ? claim.with(facts) : claim);
        }
        return new NeutronState(List.copyOf(known.values()), List.copyOf(claims.values()));
    }

    static boolean isUsedIn(DockerState docker, Port port) {
        NeutronState.Port facts = port.facts();
        return facts != null
                && docker.containers().stream()
                        .filter(Container::isRunning)
                        .flatMap(container -> container.endpoints().stream())
                        .anyMatch(endpoint -> endpoint.stage() == Endpoint.Stage.PRESENT
                                && facts.mac().equals(endpoint.mac()));
    }
}
