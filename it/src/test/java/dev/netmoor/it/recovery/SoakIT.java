package dev.netmoor.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import dev.netmoor.it.fixtures.DaemonProcess;
import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.fixtures.FirstPackets;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Connection;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Job;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

/** The system properties netmoor.soak.starts and netmoor.soak.kills shorten the run, which takes about an hour. */
@HostWith({HostOption.IPV6, HostOption.RUNTIME})
@Order(1)
@Tag("long")
class SoakIT {
    private static final int STARTS = Integer.getInteger("netmoor.soak.starts", 5000);
    private static final int KILLS = Integer.getInteger("netmoor.soak.kills", 1000);

    /** A killed daemon cannot show a leak, so one daemon serves this share of the starts, in two measured halves. */
    private static final int STARTS_WITHOUT_KILLS = STARTS / 4;

    private static final int CLOSED_PORT = 8099;
    private static final int POOLED = 20;
    private static final int LANES = 2;

    /** SQLite's file keeps the size of its fullest moment, which differs by a page or two. The rows must not differ. */
    private static final int SPARE_STORE_BYTES = 2 * 4096;

    /** Each container tries what its firewall forbids, and ends with 0 only if its link works. */
    private static final String CHURN = """
            for start in $(seq %d); do
              docker run --rm --label netmoor.publish=80 --label netmoor.links=peer --label 'netmoor.egress=80 to peer' \\
                --label 'netmoor.routes=blackhole 10.66.0.0/16' busybox \\
                sh -c 'nslookup -port=%d x %s >/dev/null 2>&1 & nc peer 80 | grep -q peer'
              echo "started $start"
            done
            """;

    private record Usage(
            long heap,
            long resident,
            long threads,
            Multiset<String> openFiles,
            long descriptors,
            long watches,
            long storeBytes) {}

    @Scenario
    void startsAndKillsLoseNoConnectionOpenNoPortAndLeakNothing(Host host, Client client) {
        var packets = new FirstPackets(client);
        var containers = EveryKind.convergedWithRouteRules(host);
        host.run("peer").exposing(80).serving(80).start();
        host.run("closed").options("--publish", CLOSED_PORT + ":80").serving(80).start();
        assertThat(client.probe(host.address(), CLOSED_PORT)).isEqualTo(ProbeResult.ANSWERED);
        host.docker("rm", "--force", "closed");
        host.run("closed")
                .options("--publish", CLOSED_PORT + ":80")
                .label("netmoor.allow", "none")
                .serving(80)
                .start();
        host.netmoor().awaitConverged();
        var kernel = host.kernelState();
        var rows = host.exec("stored-rows");
        var connections = List.of(
                client.open(host.address(), 8080),
                containers.web().open(containers.db().address(), 5432));
        Runnable check = () -> {
            assertThat(connections).allMatch(Connection::isAlive);
            assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED);
            assertThat(client.probe(host.address(), CLOSED_PORT)).isNotEqualTo(ProbeResult.ANSWERED);
        };

        var churn = churn(host, STARTS - STARTS_WITHOUT_KILLS);
        var random = new Random(5);
        for (int kill = 0; kill < KILLS; kill++) {
            // A daemon that is killed while it starts serves nobody, so the next one may get far enough for the waiting
            // runtime.
            if (kill % 3 != 0) {
                host.netmoor().awaitReady();
                int served = startsOf(churn);
                Eventually.await("a start is served")
                        .until(() -> startsOf(churn) > served || churn.stream().noneMatch(Job::isRunning));
            }
            Eventually.await("the moment to kill")
                    .pollDelay(Duration.ofMillis(random.nextInt(1500)))
                    .until(() -> true);
            host.netmoor().kill();
            host.netmoor().launch();
            check.run();
            churn.stream().filter(job -> !job.isRunning()).forEach(job -> assertSucceeded(host, job));
        }
        finish(host, churn, check);
        finish(host, churn(host, STARTS_WITHOUT_KILLS / 2), check);
        var halfway = usageOf(host);
        finish(host, churn(host, STARTS_WITHOUT_KILLS / 2), check);
        var end = usageOf(host);

        System.out.println("halfway: " + halfway + "\nat the end: " + end);
        assertThat(packets.arrivedAt(FirstPackets.FORBIDDEN)).isZero();
        assertThat(end.heap()).isLessThan(halfway.heap() * 11 / 10);
        assertThat(end.resident()).isLessThan(halfway.resident() * 12 / 10);
        assertThat(end.threads()).isLessThan(halfway.threads() + POOLED);
        assertThat(Multisets.difference(end.openFiles(), halfway.openFiles()))
                .as("opened since")
                .isEmpty();
        assertThat(end.descriptors()).isLessThan(halfway.descriptors() + POOLED);
        assertThat(end.watches()).isEqualTo(halfway.watches());
        assertThat(end.storeBytes()).isLessThanOrEqualTo(halfway.storeBytes() + SPARE_STORE_BYTES);
        assertThat(host.exec("stored-rows")).isEqualTo(rows);
        assertThat(host.kernelState().changesSince(kernel)).isEmpty();
        assertThat(host.netmoor().log()).doesNotContain("Exception", "damaged");
        containers.assertInForce();
    }

    private static List<Job> churn(Host host, int starts) {
        var script = CHURN.formatted(
                starts / LANES, FirstPackets.FORBIDDEN, host.client().address());
        return IntStream.range(0, LANES)
                .mapToObj(lane -> host.spawn("churn" + lane + "-" + System.nanoTime(), "sh", "-ec", script))
                .toList();
    }

    private static int startsOf(List<Job> churn) {
        return churn.stream()
                .mapToInt(job -> (int) job.output().lines().count())
                .sum();
    }

    private static void finish(Host host, List<Job> churn, Runnable check) {
        for (var job : churn) {
            while (job.isRunning()) {
                int before = job.output().length();
                check.run();
                Eventually.await("the next start").until(() -> job.output().length() > before || !job.isRunning());
            }
            assertSucceeded(host, job);
        }
    }

    private static void assertSucceeded(Host host, Job churn) {
        assertThat(churn.awaitExit())
                .as(() -> lastLines(churn.output(), 10) + "\n"
                        + lastLines(host.netmoor().log(), 300))
                .isZero();
    }

    private static String lastLines(String text, int count) {
        var lines = text.lines().toList();
        return String.join("\n", lines.subList(Math.max(0, lines.size() - count), lines.size()));
    }

    private static Usage usageOf(Host host) {
        host.netmoor().awaitReady().awaitConverged();
        var daemon = new DaemonProcess(host);
        // The daemon returns its free heap once the host has been quiet for five seconds.
        Eventually.await("the host has been quiet")
                .pollDelay(Duration.ofSeconds(7))
                .until(() -> true);
        daemon.awaitIdle();
        return new Usage(
                daemon.liveHeapBytes(),
                daemon.residentBytes(),
                daemon.threads(),
                HashMultiset.create(daemon.openFiles()),
                daemon.allDescriptors(),
                daemon.inotifyWatches(),
                Long.parseLong(host.sh("stat --format=%s $NETMOOR_STATE_DIR/state.db")));
    }
}
