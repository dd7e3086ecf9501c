package dev.netmoor.it.recovery;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

@HostWith(HostOption.IPV6)
@Order(1)
class DockerOutageIT {
    @Scenario
    @OnBothEngines
    @HostWith(HostOption.LIVE_RESTORE)
    void withDockerDownTheDaemonStartsFromItsStoreRepairsAndReconnects(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var containers = EveryKind.converged(host);
        var connection = client.open(host.address(), 8080);
        var stream = client.stream(host.address(), 8080);

        host.dockerd().stop();
        host.netmoor().awaitProblem("cannot reach Docker");
        host.netmoor().kill();
        containers.web().execFromHost("ip", "route", "flush", "proto", 109);
        host.netmoor().start();
        containers.assertInForce();
        assertThat(stream.stop().losses()).isEmpty();

        host.sh("nft delete table inet netmoor");
        promptly(host, containers::assertInForce);

        host.dockerd().start();
        host.netmoor().awaitConverged();
        containers.assertInForce();
        assertThat(connection.isAlive()).isTrue();
        assertThat(containers.web().probe(containers.db().address(), 5433)).isEqualTo(ProbeResult.TIMED_OUT);

        containers.web().stop();
        promptly(host, () -> assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED));
    }

    @Scenario
    @OnBothEngines
    @Tag("long")
    void withoutLiveRestoreSettingsEndWithTheContainersAndComeBackWithThem(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var containers = EveryKind.converged(host);

        host.dockerd().stop();
        promptly(host, () -> assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED));

        host.dockerd().start();
        containers.web().awaitStarted();
        containers.db().awaitStarted();
        promptly(host, containers::assertInForce);
        host.netmoor().awaitConverged();
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    @Tag("long")
    void aStalledEventStreamOnlyDelaysConvergence(Host host, Client client) {
        host.spawn("mute-events", "mute-events", "/run/mute.sock");
        var old =
                host.run("old").label("netmoor.publish", "8080:80").serving(80).start();
        host.netmoor().start("--docker-host", "unix:///run/mute.sock");
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("old");

        host.run("new").label("netmoor.publish", "9090:80").serving(80).start();

        eventually(() -> assertThat(client.probe(host.address(), 9090)).isEqualTo(ANSWERED));

        // The daemon notices that a process has exited without a Docker event or a list call.
        host.netmoor().turnOffFullPass();
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("old");
        old.remove();
        promptly(host, () -> assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED));
    }

    @Scenario
    @HostWith(HostOption.LIVE_RESTORE)
    void settingsSurviveADeadDaemonAHungDockerAndAReboot(Host host, Client client) {
        var containers = EveryKind.converged(host);

        theDaemonCatchesUpWithContainersAfterAnOutage(host, client, containers);
        aHungDockerIsReportedAndStopsNoCommand(host, client, containers);
        aHungDockerStopsNoRepair(host, containers);
        aRebootDiscardsStoredPidsAndKeepsLiveCommands(host, client, containers);
    }

    private static void theDaemonCatchesUpWithContainersAfterAnOutage(Host host, Client client, EveryKind containers) {
        var gone =
                host.run("gone").label("netmoor.publish", "9090:80").serving(80).start();
        var address = gone.address();
        host.netmoor().awaitConverged();

        host.netmoor().kill();
        gone.remove();
        var heir =
                host.run("heir").label("netmoor.publish", "9091:80").serving(80).start();
        containers.web().restart();
        host.netmoor().start();

        assertThat(heir.address()).isEqualTo(address);
        assertThat(client.probe(host.address(), 9090)).isEqualTo(REFUSED);
        assertThat(client.connect(host.address(), 9091).name()).isEqualTo("heir");
        containers.assertInForce();
    }

    private static void aHungDockerIsReportedAndStopsNoCommand(Host host, Client client, EveryKind containers) {
        host.dockerd().freeze();
        host.netmoor().run("publish", "web", "9090:80").orFail();
        assertThat(client.connect(host.address(), 9090).name()).isEqualTo("web");
        eventually(() ->
                assertThat(host.netmoor().status().path("problems").toString()).contains("did not answer"));
        assertThat(host.netmoor().get("/healthz").status()).isEqualTo(200);
        containers.assertInForce();

        host.dockerd().thaw();
        host.netmoor().awaitConverged();
        containers.assertInForce();
    }

    /** This comes after the report of a hang, which needs the timer that lists Docker's containers. */
    private static void aHungDockerStopsNoRepair(Host host, EveryKind containers) {
        host.netmoor().turnOffFullPass().awaitConverged();
        host.dockerd().freeze();

        host.sh("nft delete table inet netmoor");

        promptly(host, containers::assertInForce);
        host.dockerd().thaw();
    }

    private static void aRebootDiscardsStoredPidsAndKeepsLiveCommands(Host host, Client client, EveryKind containers) {

        // The processes keep running, so they simulate unrelated processes that reuse the stored PIDs.
        host.netmoor().kill();
        host.dockerd().stop();
        host.sh(
                "cat /proc/sys/kernel/random/uuid >/run/boot_id; mount -n --bind /run/boot_id /proc/sys/kernel/random/boot_id");
        host.sh("nft delete table inet netmoor");
        containers.web().execFromHost("ip", "route", "flush", "proto", 109);
        var stranger = containers.web().kernelState();
        host.netmoor().start().awaitProblem("cannot reach Docker");

        assertThat(containers.web().kernelState().changesSince(stranger)).isEmpty();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED);

        host.dockerd().start();
        host.netmoor().awaitConverged();
        containers.assertInForce();
        assertThat(client.connect(host.address(), 9090).name()).isEqualTo("web");
    }
}
