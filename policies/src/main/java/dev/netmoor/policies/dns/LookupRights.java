package dev.netmoor.policies.dns;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Which name servers a container's {@code egress} and {@code deny} let it reach, as far as their text tells. */
record LookupRights(Settings settings) {
    private static final Traffic OVER_UDP = Traffic.of(Ports.parse("53/udp"));
    private static final List<Traffic> DNS = List.of(OVER_UDP, Traffic.of(Ports.parse("53/tcp")));
    private static final Set<Peer> EVERYONE =
            Set.of(Peer.Keyword.ANY, new Peer.Addresses(Cidr.everything(Family.IPV4)));

    /** Returns the {@code dns:} peers. */
    List<Peer.DnsName> names() {
        return egress().map(Setting.Allow::peer)
                .filter(Peer.DnsName.class::isInstance)
                .map(Peer.DnsName.class::cast)
                .distinct()
                .toList();
    }

    boolean reachesSomeServer() {
        return !hasEgress() || byAddress().anyMatch(item -> DNS.stream().anyMatch(item.traffic()::contains));
    }

    /** Whether an item is there for DNS alone. */
    boolean namesDnsPort() {
        return byAddress().anyMatch(item -> DNS.contains(item.traffic()));
    }

    /** Whether the container may look up any name anyway, so that the host may do that for it. */
    boolean letsTheHostResolve() {
        return (!hasEgress() || allows(Peer.Keyword.HOST) || allows(Peer.AddressList.INTERNET))
                && denyOf(Peer.AddressList.INTERNET).isEmpty();
    }

    /** Whether the container is kept from the LAN, where the name servers that Docker gave it often are. */
    boolean excludesPrivateServers() {
        return denyOf(Peer.AddressList.PRIVATE).isPresent()
                || (allows(Peer.AddressList.INTERNET) && !allows(Peer.AddressList.PRIVATE));
    }

    /** Returns the item that denies lookups at this peer. */
    Optional<SourcedSetting<Setting.Deny>> denyOf(Peer peer) {
        return settings.denies(Direction.OUTBOUND).stream()
                .filter(item -> covers(item.setting(), peer))
                .findFirst();
    }

    private boolean allows(Peer peer) {
        return egress().anyMatch(item -> covers(item, peer));
    }

    private static boolean covers(Setting.FirewallItem item, Peer peer) {
        return item.traffic().contains(OVER_UDP) && (item.peer().equals(peer) || EVERYONE.contains(item.peer()));
    }

    private boolean hasEgress() {
        return settings.originOf(Key.EGRESS).isPresent();
    }

    private Stream<Setting.Allow> byAddress() {
        return egress().filter(item -> !(item.peer() instanceof Peer.DnsName));
    }

    private Stream<Setting.Allow> egress() {
        return settings.all(Setting.Allow.class).stream()
                .map(SourcedSetting::setting)
                .filter(item -> item.direction() == Direction.OUTBOUND);
    }
}
