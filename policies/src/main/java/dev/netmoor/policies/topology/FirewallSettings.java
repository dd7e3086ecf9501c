package dev.netmoor.policies.topology;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import java.util.List;
import java.util.Optional;

/** What one container's {@code allow}, {@code egress}, {@code deny} and {@code firewall} amount to. */
public record FirewallSettings(ResolvedContainer container) {
    private static final Cidr LINK_LOCAL = Cidr.parse("fe80::/10");

    /** Returns the containers that have one of those settings. */
    public static List<ResolvedContainer> containersIn(Topology topology) {
        return topology.withSetting(Key.ALLOW, Key.EGRESS, Key.DENY, Key.FIREWALL);
    }

    /** Returns the provenance of {@code firewall: audit}, if that is the container's mode. */
    public Optional<Provenance> audit() {
        return container.settings().auditMode().map(container::provenance);
    }

    public List<SourcedSetting<Setting.Deny>> denies(Direction direction) {
        return container.settings().denies(direction);
    }

    /** Returns the first setting that has rules for this direction. */
    public Optional<Provenance> firstSetting(Direction direction) {
        return container
                .provenance(Key.firewallFor(direction))
                .or(() -> denies(direction).stream().findFirst().map(container::provenance));
    }

    /**
     * Returns the setting that needs a default deny in this direction. A {@code deny} gets one, with a rule that allows all
     * else, if the container could evade it by taking another address.
     */
    public Optional<Provenance> defaultDeny(Direction direction) {
        return container
                .provenance(Key.firewallFor(direction))
                .or(() -> denies(direction).stream()
                        .filter(item -> direction == Direction.OUTBOUND
                                || mayBeOnLink(item.setting().peer()))
                        .findFirst()
                        .map(container::provenance));
    }

    public boolean drops(Direction direction) {
        return firstSetting(direction).isPresent() && audit().isEmpty();
    }

    /** Whether the firewall limits the container to its own addresses in this direction. */
    public boolean limitsAddresses(Direction direction) {
        return defaultDeny(direction).isPresent() && audit().isEmpty();
    }

    private boolean mayBeOnLink(Peer peer) {
        if (peer instanceof Peer.Addresses addresses) {
            return addresses.block().overlaps(LINK_LOCAL)
                    || container.networks().stream()
                            .flatMap(network -> network.reach().stream())
                            .anyMatch(addresses.block()::overlaps);
        }
        return !(peer instanceof Peer.AddressList) || peer.equals(Peer.AddressList.PRIVATE);
    }
}
