package dev.netmoor.policies.ports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PortSetTest {
    @Test
    void adjacentPortsAreCountedOnceAndTheGapsNotAtAll() {
        var usage = new PortSet.Usage();
        usage.count(tcp(80, 81, 82, 84, 79));

        assertThat(IntStream.rangeClosed(78, 85).filter(port -> usage.countsAnyOf(tcp(port))))
                .containsExactly(79, 80, 81, 82, 84);
        assertThat(usage.mayCountTwiceAnyOf(tcp(79, 80, 81, 82, 84))).isFalse();
        assertThat(usage.countsAnyOf(PortSet.of(List.of(new Ports(Protocol.UDP, PortRange.of(80))))))
                .isFalse();
    }

    @Test
    void aPortThatOneSetNamesTwiceIsCountedTwice() {
        var usage = new PortSet.Usage();
        usage.count(tcp(80, 81, 81));

        assertThat(usage.mayCountTwiceAnyOf(tcp(81))).isTrue();
    }

    private static PortSet tcp(int... ports) {
        return PortSet.of(IntStream.of(ports)
                .mapToObj(port -> new Ports(Protocol.TCP, PortRange.of(port)))
                .toList());
    }
}
