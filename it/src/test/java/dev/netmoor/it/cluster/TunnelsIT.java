package dev.netmoor.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

@Order(1)
@HostWith(HostOption.NO_DAEMON)
@Tag("long")
class TunnelsIT {
    @Scenario
    void ipipAndWireguardCarryPacketsUnderDebiansKernel(Host host) {
        assertGuestPasses(host, "lab/tunnels");
    }

    @Scenario
    void hostsBehindNatShareAnEncryptedOverlayThroughAThirdHost(Host host) {
        assertGuestPasses(host, "lab/relay");
    }

    private static void assertGuestPasses(Host host, String script) {
        var guest = host.spawn("guest", "full-kernel", Path.of(script).toAbsolutePath());
        Eventually.await("the guest ends")
                .atMost(Duration.ofMinutes(20))
                .pollInterval(Duration.ofMillis(500))
                .until(() -> !guest.isRunning());

        assertThat(guest.output()).contains("GUEST-PASSED");
    }
}
