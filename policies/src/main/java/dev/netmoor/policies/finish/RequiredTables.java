package dev.netmoor.policies.finish;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.tables.BridgeSubnet;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import dev.netmoor.model.resource.tables.IptablesAccept;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Adds what the other policies' nftables elements need: our tables, and a way past Docker's drops. */
public record RequiredTables(Topology topology, PolicyOutput output) {
    public void wish() {
        Map<Ruleset.Table, Provenance> tables = new EnumMap<>(Ruleset.Table.class);
        Map<Kind, Provenance> kinds = new EnumMap<>(Kind.class);
        Map<Family, Provenance> passing = new EnumMap<>(Family.class);
        for (DesiredResource wanted : output.sampleOf(Scope.HOST)) {
            Resource resource = wanted.resource();
            if (resource.kind().subsystem() == Subsystem.NFTABLES) {
                tables.putIfAbsent(Ruleset.Table.holding(resource), wanted.provenance());
                kinds.putIfAbsent(resource.kind(), wanted.provenance());
            }
            // Whatever is forwarded to a container has a hairpin.
            if (resource instanceof Hairpin hairpin) {
                passing.putIfAbsent(hairpin.target().family(), wanted.provenance());
            } else if (resource instanceof IsolationException passage) {
                passing.putIfAbsent(passage.to().family(), wanted.provenance());
            } else if (resource instanceof GatewayException passage) {
                passing.putIfAbsent(passage.from().family(), wanted.provenance());
            } else if (resource instanceof IsolationRule fence) {
                passing.putIfAbsent(fence.family(), wanted.provenance());
            }
        }
        passing.forEach(this::permit);
        kinds.forEach((kind, cause) -> kind.location().ruleGroups().forEach(feature -> {
            output.add(Scope.HOST, new RuleGroup(feature), cause);
            tables.putIfAbsent(Ruleset.Table.INET, cause);
        }));
        tables.forEach((table, cause) -> output.add(Scope.HOST, new Ruleset(table, true), cause));
        Optional.ofNullable(tables.get(Ruleset.Table.INET)).ifPresent(this::describeNetworks);
        for (ResolvedContainer member : topology.withSetting(Key.LOCALHOST, Key.DNS)) {
            Streams.stream(output.sampleOf(member.sandbox()))
                    .filter(wanted -> wanted.isMade() && wanted.resource() instanceof Redirect)
                    .findFirst()
                    .ifPresent(wanted -> output.add(
                            member.sandbox(), new Ruleset(Ruleset.Table.LOOPBACK, true), wanted.provenance()));
        }
    }

    private void describeNetworks(Provenance cause) {
        DockerState engine = topology.inventory().docker();
        // With a cause of its own: if nftables refuses the bridge's name, no container elsewhere is at fault.
        engine.networks()
                .forEach(network -> Optional.ofNullable(network.bridge())
                        .ifPresent(bridge -> output.add(
                                Scope.HOST, new ContainerBridge(bridge), Provenance.ofNetwork(null, network))));
        output.onHost(DeviceSubnet.class)
                .map(DeviceSubnet::device)
                .filter(device -> VethId.owning(device).isPresent())
                .toList()
                .forEach(device -> output.add(Scope.HOST, new ContainerBridge(device), cause));
        Cidr.outermost(engine.bridgedSubnets())
                .forEach(block -> output.add(Scope.HOST, new ContainerSubnet(block), cause));
        engine.networks()
                .forEach(network -> network.blocks().stream()
                        .filter(block -> hostLacksAddress(network, block))
                        .forEach(block -> output.add(
                                Scope.HOST,
                                new BridgeSubnet(requireNonNull(network.bridge()), block),
                                Provenance.ofNetwork(null, network))));
    }

    /** The isolated gateway mode tells so in advance. The option {@code inhibit_ipv4} shows only on the bridge. */
    private boolean hostLacksAddress(Network network, Cidr block) {
        if (network.bridge() == null || network.isNetmoorNetwork()) {
            return false;
        }
        HostFacts host = topology.inventory().host();
        return network.gatewayModes().in(block.family(), topology.inventory().docker()) == GatewayModes.Mode.ISOLATED
                || (host.devices().stream().anyMatch(device -> device.name().equals(network.bridge()))
                        && host.addresses().stream()
                                .noneMatch(
                                        own -> own.device().equals(network.bridge()) && block.contains(own.address())));
    }

    private void permit(Family family, Provenance cause) {
        HostFacts host = topology.inventory().host();
        // A flush can leave FORWARD with a policy of DROP, and no way to DOCKER-USER.
        Chain.Name filter = host.dockerRules().contains(new DockerRule(family, DockerRule.Part.USER_CHAIN))
                ? Chain.Name.DOCKER_USER
                : Chain.Name.FORWARD;
        Stream.of(
                        new Chain(family, Chain.Name.DOCKER_USER),
                        new Chain(family, filter),
                        new Chain(family, Chain.Name.DOCKER_ISOLATION),
                        new Chain(family, Chain.Name.RAW_PREROUTING))
                .filter(host.chains()::contains) // A chain that does not exist drops nothing.
                .forEach(chain -> output.add(Scope.HOST, new IptablesAccept(chain, true), cause));
    }
}
