package dev.netmoor.it.recovery;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Job;
import dev.netmoor.it.lab.Scenario;
import java.time.Duration;
import org.junit.jupiter.api.Tag;

/** Tests the notifications, health checks and signals that a supervisor such as systemd relies on. */
@HostWith(HostOption.NO_DAEMON)
class SupervisionIT {
    private static final String NOTIFY = "NOTIFY_SOCKET=/run/notify";

    @Scenario
    void theDaemonNotifiesItsSupervisorAndSigtermRemovesNothing(Host host, Client client) {
        var systemd = listenAsSystemd(host);
        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();

        host.netmoor().startUnder("env", NOTIFY);
        eventually(() -> assertThat(systemd.output()).containsSubsequence("READY=1", "WATCHDOG=1", "WATCHDOG=1"));
        var before = host.kernelState();

        host.dockerd().freeze();
        assertThat(host.netmoor().stop()).isZero();

        eventually(() -> assertThat(systemd.output()).contains("STOPPING=1"));
        assertThat(host.netmoor().log()).doesNotContain("Exception", "WARNING");
        assertThat(host.kernelState().changesSince(before)).isEmpty();
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("web");
    }

    @Scenario
    @Tag("long")
    void aStuckLoopFailsItsHealthCheckStarvesTheWatchdogAndStillStops(Host host) {
        var systemd = listenAsSystemd(host);
        host.exec("mkfifo", "/run/log");
        host.netmoor().startUnder("env", NOTIFY, "sh", "-c", "exec \"$@\" 2<>/run/log", "sh");
        assertThat(host.netmoor().get("/healthz").status()).isEqualTo(200);

        // Nobody reads its log, so the loop blocks at its next line once the pipe is full.
        host.sh("! dd if=/dev/zero of=/run/log bs=1 oflag=nonblock");
        host.run("web").label("netmoor.publish", "8080:80").start();
        eventually(() -> assertThat(host.netmoor().get("/healthz").status()).isEqualTo(503));
        var heard = systemd.output();
        Eventually.await("the watchdog starves")
                .during(Duration.ofSeconds(2))
                .until(() -> systemd.output().equals(heard));

        assertThat(host.netmoor().stop()).isZero();
    }

    /** The daemon says only once that it is ready, so the socket must be there before it. */
    private static Job listenAsSystemd(Host host) {
        var systemd = host.spawn("systemd", "notify-listener", "/run/notify");
        eventually(() -> assertThat(host.file("/run/notify")).exists());
        return systemd;
    }
}
