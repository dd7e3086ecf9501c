package dev.netmoor.policies.firewall;

import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Traffic;
import java.util.List;
import java.util.stream.Stream;

/** Some traffic with a range of peers. The elements of one nftables set must not overlap, so areas can be subtracted. */
record TrafficArea(AddressRange peers, Traffic traffic) {
    boolean overlaps(TrafficArea other) {
        return traffic.overlaps(other.traffic) && peers.overlaps(other.peers);
    }

    List<TrafficArea> minus(List<TrafficArea> others) {
        List<TrafficArea> left = List.of(this);
        for (TrafficArea other : others) {
            if (overlaps(other)) {
                left = left.stream().flatMap(part -> part.minus(other)).toList();
            }
        }
        return left;
    }

    private Stream<TrafficArea> minus(TrafficArea other) {
        if (!overlaps(other)) {
            return Stream.of(this);
        }
        AddressRange shared = peers.intersection(other.peers);
        return Stream.concat(
                peers.minus(List.of(shared)).stream().map(rest -> new TrafficArea(rest, traffic)),
                Traffic.difference(List.of(traffic), List.of(other.traffic)).stream()
                        .map(rest -> new TrafficArea(shared, rest)));
    }
}
