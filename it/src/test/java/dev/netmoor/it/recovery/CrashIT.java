package dev.netmoor.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Connection;
import dev.netmoor.it.lab.ConnectionStream;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

@HostWith(HostOption.IPV6)
@Order(1)
@Tag("long")
class CrashIT {
    private static final int ROUNDS = 20;
    private static final String CHURN = """
            until [ -e /run/calm ]; do
              docker run --rm --label netmoor.publish=9090:80 --label netmoor.links=db \\
                --label 'netmoor.routes=blackhole 10.66.0.0/16' busybox sleep 0.3
            done
            """;

    @Scenario
    void aKillChangesNothingAndTwentyKillsDuringChurnLoseNoConnection(Host host, Client client) {
        var netmoor = host.netmoor();
        var containers = EveryKind.convergedWithRouteRules(host);
        var before = containers.state();
        var connections = List.of(
                client.open(host.address(), 8080),
                containers.web().open(containers.db().address(), 5432));
        var streams = List.of(
                client.stream(host.address(), 8080),
                containers.web().stream(containers.db().address6(), 5432));
        var firstChanges = netmoor.loggedChanges();

        netmoor.kill();
        netmoor.start().awaitConverged();
        assertThat(containers.state().changesSince(before)).isEmpty();
        assertThat(netmoor.loggedChanges()).isNotEmpty().isEqualTo(firstChanges);

        var churn = host.spawn("churn", "sh", "-ec", CHURN);

        var random = new Random(3);
        for (int round = 0; round < ROUNDS; round++) {
            // If there is no change to wait for, only the delay applies, so the daemon is killed while it starts.
            int changes = netmoor.loggedChanges().size() + Math.max(0, random.nextInt(-2, 8));
            Eventually.await("the moment to kill")
                    .pollDelay(Duration.ofMillis(random.nextInt(2000)))
                    .until(() -> netmoor.loggedChanges().size() >= changes);
            assertThat(netmoor.daemon().isRunning()).isTrue();
            netmoor.kill();
            netmoor.launch();
            assertThat(connections).allMatch(Connection::isAlive);
        }
        host.exec("touch", "/run/calm");
        assertThat(churn.awaitExit()).isZero();
        netmoor.awaitReady().awaitConverged();

        assertThat(connections).allMatch(Connection::isAlive);
        assertThat(streams).map(ConnectionStream::stop).allSatisfy(tally -> {
            assertThat(tally.losses()).isEmpty();
            assertThat(tally.answered()).isGreaterThan(100);
        });
        assertThat(containers.state().changesSince(before)).isEmpty();
        assertThat(netmoor.log()).doesNotContain("Exception", "damaged");
    }
}
