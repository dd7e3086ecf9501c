package dev.netmoor.policies.firewall.closed;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.BridgeDefaultDeny;
import dev.netmoor.model.resource.firewall.BridgeDenyExemption;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.firewall.AntiSpoofing;
import dev.netmoor.policies.resolve.SettingSources;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps the containers with restrictions closed that dockerd starts before it serves its API. Their addresses are not known
 * until then, so this closes every unknown address on their bridges.
 *
 * @param closed the setting that closes each bridge and direction
 * @param known the containers that are known to run
 * @param bridges the bridges that exist now. After a boot, dockerd creates them as it starts
 */
public record DockerStartPolicy(
        Map<BridgeDefaultDeny, Provenance> closed, List<ResolvedContainer> known, Set<String> bridges)
        implements Policy {
    public static void select(Topology topology, Selection selection) {
        Inventory inventory = topology.inventory();
        if (!inventory.docker().unreachable()) {
            return;
        }
        Map<BridgeDefaultDeny, Provenance> closed = new LinkedHashMap<>();
        for (Container container : inventory.docker().containers()) {
            for (String bridge : bridgesOf(container, inventory.docker())) {
                ResolvedContainer resolved =
                        new ResolvedContainer(container, SettingSources.settingsOf(container, inventory));
                for (Direction direction : Direction.values()) {
                    restrictionOf(resolved, direction)
                            .ifPresent(
                                    setting -> closed.putIfAbsent(new BridgeDefaultDeny(direction, bridge), setting));
                }
            }
        }
        if (!closed.isEmpty()) {
            selection.addForHost(new DockerStartPolicy(
                    closed,
                    topology.localContainers(container ->
                            container.hasOwnNamespace() && container.docker().isRunning()),
                    inventory.host().devices().stream().map(Device::name).collect(Collectors.toSet())));
        }
    }

    /** On netmoor's own networks dockerd asks the driver, which closes a container that it cannot identify. */
    private static List<String> bridgesOf(Container container, DockerState docker) {
        String owner = container.networkOwner();
        List<String> names = owner == null
                ? container.restartsOn()
                : docker.containers().stream()
                        .filter(other ->
                                other.id().equals(owner) || other.name().equals(owner))
                        .flatMap(other -> other.restartsOn().stream())
                        .toList();
        return docker.networks().stream()
                .filter(network -> !network.isNetmoorNetwork() && names.contains(network.name()))
                .flatMap(network -> Stream.ofNullable(network.bridge()))
                .toList();
    }

    private static Optional<Provenance> restrictionOf(ResolvedContainer container, Direction direction) {
        FirewallSettings firewall = new FirewallSettings(container);
        return firewall.firstSetting(direction)
                .filter(setting -> firewall.drops(direction))
                .or(() -> container.provenance(Key.ROUTES).filter(routes -> direction == Direction.OUTBOUND));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        closed.forEach((deny, setting) -> {
            Provenance provenance = Provenance.of(null, "dockerd may be starting " + setting.container());
            output.addOnHost(deny, provenance);
            if (bridges.contains(deny.bridge())) {
                output.addOnHost(
                        new DeviceOption(deny.bridge(), DeviceOption.Option.NF_CALL_IPTABLES, true), provenance);
                output.addOnHost(
                        new DeviceOption(deny.bridge(), DeviceOption.Option.NF_CALL_IP6TABLES, true), provenance);
            }
            known.forEach(container -> exempt(container, deny.bridge(), provenance, output));
        });
    }

    /** The binding keeps the next owner of the address from being exempt if this container has ended unnoticed. */
    private static void exempt(ResolvedContainer container, String bridge, Provenance provenance, PolicyOutput output) {
        for (EndpointAddress address : container.routableAddresses()) {
            if (bridge.equals(address.network().bridge())
                    && !container.portsOn(address.network()).isEmpty()) {
                output.addOnHost(new BridgeDenyExemption(address.ip()), provenance);
                AntiSpoofing.bindAddresses(container, provenance, output);
            }
        }
    }
}
