package dev.netmoor.policies.ports;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Range;
import com.google.common.collect.RangeMap;
import com.google.common.collect.TreeRangeMap;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class PortOwnersTest {
    @Property
    void agreesWithARangeMap(@ForAll("ranges") List<PortRange> taken, @ForAll("range") PortRange asked) {
        PortOwners<Integer> book = new PortOwners<>();
        RangeMap<Integer, Integer> oracle = TreeRangeMap.create();
        for (int owner = 0; owner < taken.size(); owner++) {
            book.put(binding(taken.get(owner)), owner);
            oracle.put(interval(taken.get(owner)), owner);
        }

        assertThat(book.owners(List.of(binding(asked))))
                .containsExactlyElementsOf(
                        oracle.subRangeMap(interval(asked)).asMapOfRanges().values());
    }

    @Provide
    Arbitrary<PortRange> range() {
        return Combinators.combine(
                        Arbitraries.integers().between(1, 30),
                        Arbitraries.integers().between(0, 10))
                .as((first, more) -> new PortRange(first, first + more));
    }

    @Provide
    Arbitrary<List<PortRange>> ranges() {
        return range().list().ofMaxSize(8);
    }

    private static Binding binding(PortRange range) {
        return new Binding(IpAddress.any(Family.IPV4), new Ports(Protocol.TCP, range));
    }

    private static Range<Integer> interval(PortRange range) {
        return Range.closedOpen(range.first(), range.last() + 1);
    }
}
