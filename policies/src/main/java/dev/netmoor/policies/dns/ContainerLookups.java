package dev.netmoor.policies.dns;

import com.google.common.collect.Comparators;
import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.settings.Peer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The answers that one container got for the names of its {@code dns:} items, and the grants that follow from them. Times
 * are on a monotonic clock. Not thread-safe.
 */
public final class ContainerLookups {
    /** Beyond this number, the address that was answered longest ago is closed. */
    public static final int MAX_ADDRESSES = 1000;

    /** Clients keep an answer for a while after its TTL, and many servers give a TTL of a few seconds. */
    static final Duration GRACE = Duration.ofMinutes(1);

    static final Duration LONGEST_TTL = Duration.ofDays(1);

    private record Lookup(String name, Instant expiry) {}

    private final String container;

    /**
     * This holds the latest lookup of each address for each pattern. An expired one stays, because it tells which item an
     * open connection depends on.
     */
    private final LinkedHashMap<IpAddress, Map<String, Lookup>> byAddress = new LinkedHashMap<>();

    private List<NameRule> rules = List.of();

    /** @param container the first digits of its ID */
    public ContainerLookups(String container) {
        this.container = container;
    }

    public void setRules(List<NameRule> current) {
        rules = List.copyOf(current);
    }

    public Set<IpAddress> addresses() {
        return Set.copyOf(byAddress.keySet());
    }

    /** Records an answer, and returns the addresses whose grants may have changed. */
    public Set<IpAddress> onAnswer(String name, Map<IpAddress, Duration> ttls, Instant now) {
        Set<IpAddress> changed = new HashSet<>(ttls.keySet());
        ttls.forEach((address, ttl) ->
                add(name, address, now.plus(Comparators.min(ttl, LONGEST_TTL)).plus(GRACE)));
        for (Iterator<IpAddress> oldest = byAddress.keySet().iterator();
                byAddress.size() > MAX_ADDRESSES;
                oldest.remove()) {
            changed.add(oldest.next());
        }
        return changed;
    }

    public void add(String name, IpAddress address, Instant expiry) {
        Map<String, Lookup> byPattern = Objects.requireNonNullElseGet(byAddress.remove(address), HashMap::new);
        rules.stream()
                .filter(rule -> matches(rule, name))
                .forEach(rule -> byPattern.merge(
                        rule.pattern(),
                        new Lookup(name, expiry),
                        (earlier, latest) -> earlier.expiry().isAfter(expiry) ? earlier : latest));
        if (!byPattern.isEmpty()) {
            byAddress.put(address, byPattern);
        }
    }

    /** Returns the grants for one peer with their expiry. Their traffic never overlaps, as the kernel's sets require. */
    public Map<NameGrant, Instant> grantsFor(IpAddress peer, Instant now) {
        Map<NameGrant, Instant> grants = new HashMap<>();
        for (Traffic traffic : pieces(peer.family())) {
            for (IpAddress address : addressesIn(peer.family())) {
                lookupsAllowing(new JudgedFlow(address, peer, traffic))
                        .filter(lookup -> lookup.expiry().isAfter(now))
                        .max(Comparator.comparing(Lookup::expiry))
                        .ifPresent(lookup -> grants.put(
                                new NameGrant(address, peer, traffic, container, lookup.name()), lookup.expiry()));
            }
        }
        return grants;
    }

    /** Returns whether a current item allows a connection that was opened by name, however long ago that was. */
    public boolean allows(JudgedFlow flow) {
        return lookupsAllowing(flow).findAny().isPresent();
    }

    private Stream<Lookup> lookupsAllowing(JudgedFlow flow) {
        return byAddress.getOrDefault(flow.server(), Map.of()).values().stream()
                .filter(lookup -> rules.stream()
                        .anyMatch(rule -> rule.address().equals(flow.client())
                                && rule.traffic().contains(flow.traffic())
                                && matches(rule, lookup.name())));
    }

    private List<IpAddress> addressesIn(Family family) {
        return rules.stream()
                .map(NameRule::address)
                .filter(address -> address.family() == family)
                .distinct()
                .toList();
    }

    /** Cuts the traffic of all rules into pieces that each rule either contains or does not touch. */
    private List<Traffic> pieces(Family family) {
        List<Traffic> pieces = List.of();
        for (Traffic next : rules.stream()
                .filter(rule -> rule.address().family() == family)
                .map(NameRule::traffic)
                .distinct()
                .toList()) {
            List<Traffic> cut = new ArrayList<>(Traffic.difference(List.of(next), pieces));
            for (Traffic piece : pieces) {
                cut.addAll(Traffic.difference(List.of(piece), List.of(next)));
                if (piece.overlaps(next)) {
                    cut.add(piece.intersection(next));
                }
            }
            pieces = cut;
        }
        return pieces;
    }

    private static boolean matches(NameRule rule, String name) {
        return new Peer.DnsName(rule.pattern()).matches(name);
    }
}
