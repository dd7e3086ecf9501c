package dev.netmoor.it.recovery;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.DaemonProcess;
import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

@HostWith(HostOption.IPV6)
@Order(1)
@Tag("long")
class LeaksIT {
    private static final int LIVES = 200;
    private static final int LANES = 4;

    /** Idle threads end after a while, and only a few connections to Docker are kept, however busy it once was. */
    private static final int POOLED = 20;

    @Scenario
    void startingAndRemovingTwoHundredContainersLeaksNothing(Host host) {
        var containers = EveryKind.convergedWithRouteRules(host);
        var daemon = new DaemonProcess(host);
        var kernel = host.kernelState();
        var rows = host.exec("stored-rows");
        var namespaces = host.ip("netns list-id").findValuesAsText("nsid");
        long descriptors = daemon.descriptors();
        long allDescriptors = daemon.allDescriptors();
        long watches = daemon.inotifyWatches();
        long threads = daemon.threads();

        IntStream.range(0, LANES)
                .mapToObj(lane -> CompletableFuture.runAsync(
                        () -> runContainersInSequence(host, lane), task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        host.netmoor().awaitConverged();

        eventually(() -> {
            assertThat(daemon.descriptors()).as("descriptors").isLessThanOrEqualTo(descriptors);
            assertThat(daemon.allDescriptors()).as("all descriptors").isLessThan(allDescriptors + POOLED);
            assertThat(daemon.inotifyWatches()).as("inotify watches").isEqualTo(watches);
            assertThat(daemon.threads()).as("threads").isLessThan(threads + POOLED);
            // The count may differ from the start, because the namespaces of the previous scenario are freed
            // asynchronously.
            assertThat(host.ip("netns list-id").findValuesAsText("nsid"))
                    .as("namespaces")
                    .isNotEmpty()
                    .isSubsetOf(namespaces);
        });
        assertThat(host.kernelState().changesSince(kernel)).isEmpty();
        assertThat(host.exec("stored-rows")).isEqualTo(rows);
        assertThat(host.netmoor()
                        .log()
                        .lines()
                        .filter(Pattern.compile("Exception|WARNING|repaired").asPredicate()))
                .isEmpty();
        containers.assertInForce();
    }

    /** Each container exits when netmoor has reported that all its settings are in place. */
    private static void runContainersInSequence(Host host, int lane) {
        for (int life = lane; life < LIVES; life += LANES) {
            host.run("brief-" + life)
                    .label("netmoor.links", "db")
                    .label("netmoor.publish", "80")
                    .label("netmoor.routes", "blackhole 10.66.0.0/16")
                    .label("netmoor.neighbors", EveryKind.NEIGHBORS.get(0))
                    .withLinks()
                    .command("grep", "-q", " db", "/etc/hosts")
                    .runToEnd()
                    .orFail();
        }
    }
}
