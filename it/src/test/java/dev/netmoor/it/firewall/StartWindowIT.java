package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;

class StartWindowIT {
    @Scenario
    void theFirewallIsWrittenWhileDockerIsStillStartingTheContainer(Host host, Client client) {
        client.serve(443, 444);
        // Docker 28 announces the connection to the network before it has the runtime start the process.
        // The start is delayed past the checks below, which could otherwise pass because of work done after the start.
        host.exec("before-each-start", "await-success 120 test -e /run/go");
        var run = host.spawn(
                "run",
                "docker",
                "run",
                "--name=app",
                "--label=netmoor.egress=443 to any",
                "busybox",
                "sh",
                "-c",
                "timeout 1 nc %1$s 444; nc %1$s 443".formatted(client.address()));

        eventually(() -> assertThat(host.netmoor().log()).contains("drop other outbound traffic"));
        // The container cannot be inspected meanwhile. When netmoor gives up on that, the rules must stay.
        eventually(() -> assertThat(host.netmoor().log()).contains("app: docker inspect"));
        assertThat(host.netmoor().loggedChanges()).noneMatch(line -> line.contains(": - "));
        host.exec("touch", "/run/go");

        assertThat(run.awaitExit()).isZero();
        assertThat(run.output()).contains("client 443").doesNotContain("client 444");
    }
}
