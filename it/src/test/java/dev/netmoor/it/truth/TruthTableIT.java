package dev.netmoor.it.truth;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Compares {@code netmoor why} and a few independent expectations with real packets, on generated hosts. */
@Order(1)
@Execution(ExecutionMode.CONCURRENT)
class TruthTableIT {
    @Scenario
    @HostWith(HostOption.IPV6)
    void onTheDefaultHost(Host host) throws IOException {
        new TruthTable(host).check(seeds(0, 2, 100));
    }

    @Scenario
    @HostWith({HostOption.NO_USERLAND_PROXY, HostOption.ICC_OFF, HostOption.DIRECT_ROUTING})
    @Tag("docker28")
    void withOtherOptionsOfDockerd(Host host) throws IOException {
        new TruthTable(host).check(seeds(1000, 1, 50));
    }

    @Scenario
    @OnBothEngines
    @HostWith(HostOption.IPTABLES_LEGACY)
    void onBothEngines(Host host) throws IOException {
        new TruthTable(host).check(seeds(host.engine().isAtLeast(28) ? 2000 : 3000, 1, 25));
    }

    /**
     * Returns the seeds in {@code -Dnetmoor.seeds=7,20-29}, or a default range. Each kind of host has its own 1,000
     * seeds.
     */
    private static List<Long> seeds(int first, int few, int many) {
        int count = Boolean.getBoolean("netmoor.long") ? many : few;
        return Stream.of(System.getProperty("netmoor.seeds", first + "-" + (first + count - 1))
                        .split(","))
                .map(range -> range.split("-"))
                .flatMap(ends -> LongStream.rangeClosed(Long.parseLong(ends[0]), Long.parseLong(ends[ends.length - 1]))
                        .boxed())
                .filter(seed -> seed / 1000 == first / 1000)
                .toList();
    }
}
