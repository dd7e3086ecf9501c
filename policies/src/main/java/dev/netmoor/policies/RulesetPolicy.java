package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.model.inventory.DockerRule;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.GatewayModes;
import dev.netmoor.model.inventory.HostFacts;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.BridgeSubnet;
import dev.netmoor.model.resource.Chain;
import dev.netmoor.model.resource.ContainerBridge;
import dev.netmoor.model.resource.ContainerSubnet;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.GatewayPassage;
import dev.netmoor.model.resource.Hairpin;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Passage;
import dev.netmoor.model.resource.Permit;
import dev.netmoor.model.resource.Realm;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleGroup;
import dev.netmoor.model.resource.Ruleset;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.Wire;
import dev.netmoor.model.settings.Key;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Adds what the other policies' nftables elements need: our tables, and a way past Docker's drops. */
record RulesetPolicy(Roster roster, Wishes wishes) {
    void wish() {
        Map<Ruleset.Table, Cause> tables = new EnumMap<>(Ruleset.Table.class);
        Map<Kind, Cause> kinds = new EnumMap<>(Kind.class);
        Map<Family, Cause> passing = new EnumMap<>(Family.class);
        for (Wanted wanted : wishes.sampleOf(Scope.HOST)) {
            Resource resource = wanted.resource();
            if (resource.kind().subsystem() == Subsystem.NFTABLES) {
                tables.putIfAbsent(Ruleset.Table.holding(resource), wanted.cause());
                kinds.putIfAbsent(resource.kind(), wanted.cause());
            }
            // Whatever is forwarded to a container has a hairpin.
            if (resource instanceof Hairpin hairpin) {
                passing.putIfAbsent(hairpin.target().family(), wanted.cause());
            } else if (resource instanceof Passage passage) {
                passing.putIfAbsent(passage.to().family(), wanted.cause());
            } else if (resource instanceof GatewayPassage passage) {
                passing.putIfAbsent(passage.from().family(), wanted.cause());
            } else if (resource instanceof Fence fence) {
                passing.putIfAbsent(fence.family(), wanted.cause());
            }
        }
        passing.forEach(this::permit);
        kinds.forEach((kind, cause) -> RuleGroup.Feature.neededBy(kind).forEach(feature -> {
            wishes.want(Scope.HOST, new RuleGroup(feature), cause);
            tables.putIfAbsent(Ruleset.Table.INET, cause);
        }));
        tables.forEach((table, cause) -> wishes.want(Scope.HOST, new Ruleset(table, true), cause));
        Optional.ofNullable(tables.get(Ruleset.Table.INET)).ifPresent(this::describeNetworks);
        for (Member member : roster.stating(Key.LOCALHOST, Key.DNS)) {
            Streams.stream(wishes.sampleOf(member.sandbox()))
                    .filter(wanted -> wanted.isMade() && wanted.resource() instanceof Redirect)
                    .findFirst()
                    .ifPresent(wanted ->
                            wishes.want(member.sandbox(), new Ruleset(Ruleset.Table.LOOPBACK, true), wanted.cause()));
        }
    }

    private void describeNetworks(Cause cause) {
        Engine engine = roster.inventory().engine();
        // With a cause of its own: if nftables refuses the bridge's name, no container elsewhere is at fault.
        engine.networks()
                .forEach(network -> Optional.ofNullable(network.bridge())
                        .ifPresent(bridge ->
                                wishes.want(Scope.HOST, new ContainerBridge(bridge), Cause.ofNetwork(null, network))));
        wishes.onHost(Realm.class)
                .map(Realm::device)
                .filter(device -> Wire.owning(device).isPresent())
                .toList()
                .forEach(device -> wishes.want(Scope.HOST, new ContainerBridge(device), cause));
        Cidr.outermost(engine.bridgedSubnets())
                .forEach(block -> wishes.want(Scope.HOST, new ContainerSubnet(block), cause));
        engine.networks()
                .forEach(network -> network.blocks().stream()
                        .filter(block -> hostLacksAddress(network, block))
                        .forEach(block -> wishes.want(
                                Scope.HOST,
                                new BridgeSubnet(requireNonNull(network.bridge()), block),
                                Cause.ofNetwork(null, network))));
    }

    /** The isolated gateway mode tells so in advance. The option {@code inhibit_ipv4} shows only on the bridge. */
    private boolean hostLacksAddress(Network network, Cidr block) {
        if (network.bridge() == null || network.isOwn()) {
            return false;
        }
        HostFacts host = roster.inventory().host();
        return network.gatewayModes().in(block.family(), roster.inventory().engine()) == GatewayModes.Mode.ISOLATED
                || (host.devices().stream().anyMatch(device -> device.name().equals(network.bridge()))
                        && host.addresses().stream()
                                .noneMatch(
                                        own -> own.device().equals(network.bridge()) && block.contains(own.address())));
    }

    private void permit(Family family, Cause cause) {
        HostFacts host = roster.inventory().host();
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
                .forEach(chain -> wishes.want(Scope.HOST, new Permit(chain, true), cause));
    }
}
