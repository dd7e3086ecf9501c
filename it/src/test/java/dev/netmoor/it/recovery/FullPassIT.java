package dev.netmoor.it.recovery;

import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;
import org.junit.jupiter.api.Tag;

/** Tests the lab's switch that turns off the full pass. Every test of a notification depends on that switch. */
@Tag("long")
class FullPassIT {
    @Scenario
    void promptlyRefusesADaemonThatHasItsFullPassOrHasEnded(Host host) {
        Runnable check = () -> promptly(
                host, () -> assertThat(host.netmoor().get("/readyz").status()).isEqualTo(200));
        assertThatIllegalStateException().isThrownBy(check::run).withMessageContaining("turnOffFullPass");

        host.netmoor().turnOffFullPass();
        check.run();

        host.netmoor().kill();
        assertThatIllegalStateException().isThrownBy(check::run);

        host.netmoor().start();
        check.run();
    }
}
