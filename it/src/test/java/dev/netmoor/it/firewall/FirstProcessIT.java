package dev.netmoor.it.firewall;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;

/** A container's firewall holds, whatever /proc shows under the PID that Docker reports. */
@HostWith(HostOption.NO_DAEMON)
class FirstProcessIT {
    private static final String END_FIRST_THREAD = """
        import _thread, ctypes, time
        _thread.start_new_thread(time.sleep, (3600,))
        ctypes.CDLL(None).pthread_exit(0)
        """;

    @Scenario
    void aContainerWhoseFirstThreadHasEndedGetsAllItsSettings(Host host, Client client) {
        client.serve(80, 443);
        var app = guarded(host)
                .label("netmoor.routes", "blackhole 10.66.0.0/16")
                .label("netmoor.hosts", "api.internal=10.9.0.4")
                .options("--volume=/usr/lib:/usr/lib:ro")
                .command("/usr/bin/python3", "-ISc", END_FIRST_THREAD)
                .start()
                .enteredBySandboxKey();
        var process = "/proc/" + app.inspect().at("/State/Pid");
        eventually(() -> assertThat(host.sh("cat " + process + "/status")).contains("zombie"));
        host.netmoor().start();

        eventually(() -> assertThat(app.probe(client.address(), 80)).isNotEqualTo(ANSWERED));
        assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED);
        takeAnotherAddress(app);
        assertNoneAnswered(() -> app.probe(client.address(), 80), () -> app.probe(client.address(), 443));

        host.netmoor().awaitConverged();
        assertThat(app.netmoorRoutes()).containsExactly("blackhole 10.66.0.0/16");
        assertThat(host.sh("cat " + process + "/task/*/root/etc/hosts " + process + "/task/*/root/dev/netmoor/status"))
                .contains("api.internal", "ready");
    }

    @Scenario
    void aContainerWhoseFirstProcessLeftItsNamespaceIsClosedAndReported(Host host, Client client) {
        client.serve(80, 443);
        var neighbor = host.run("neighbor").start();
        var app = guarded(host)
                .options("--cap-add=SYS_ADMIN")
                .command("unshare", "-n", "sleep", "infinity")
                .start()
                .enteredBySandboxKey();
        takeAnotherAddress(app);
        assertThat(app.probe(client.address(), 80)).isEqualTo(ANSWERED);
        host.netmoor().start();

        eventually(() -> assertThat(app.probe(client.address(), 80)).isNotEqualTo(ANSWERED));
        assertThat(host.netmoor()
                        .awaitProblem("no known owner")
                        .path("severity")
                        .asText())
                .isEqualTo("error");
        assertThat(neighbor.probe(client.address(), 80)).isEqualTo(ANSWERED);
        var late = host.run("late").label("netmoor.egress", "443 to any").start();
        eventually(() -> assertThat(late.probe(client.address(), 80)).isNotEqualTo(ANSWERED));
        assertThat(late.probe(client.address(), 443)).isEqualTo(ANSWERED);
        assertNoneAnswered(() -> app.probe(client.address(), 80));

        app.remove();
        host.netmoor().awaitConverged();
    }

    @Scenario
    void aContainerWhoseProcessCannotBeSeenIsClosedAndReported(Host host, Client client) {
        client.serve(80);
        var app = guarded(host).start();
        var elsewhere = host.run("elsewhere").on(host.createNetwork("other")).start();
        takeAnotherAddress(app);
        assertThat(app.probe(client.address(), 80)).isEqualTo(ANSWERED);

        host.netmoor().startUnder("unshare", "--pid", "--fork", "--kill-child", "--mount-proc");

        eventually(() -> assertThat(app.probe(client.address(), 80)).isNotEqualTo(ANSWERED));
        eventually(() -> assertThat(host.netmoor().status().path("problems").toString())
                .contains("no known owner", "PID namespace"));
        assertThat(elsewhere.probe(client.address(), 80)).isEqualTo(ANSWERED);
    }

    private static ContainerSpec guarded(Host host) {
        return host.run("app").options("--cap-add=NET_ADMIN").label("netmoor.egress", "443 to any");
    }

    private static void takeAnotherAddress(Container container) {
        container.execFromHost(
                "sh",
                "-ec",
                "ip address add 172.17.9.9/16 dev eth0; ip route replace default via 172.17.0.1 src 172.17.9.9");
    }
}
