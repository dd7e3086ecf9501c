package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.FirstPackets;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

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
                // netmoor then knows only the address, as it does on Docker 27 and earlier.
                "--pid=host",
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

    @Scenario
    @Tag("docker28")
    void allSettingsAreWrittenOnceDockerHasConnectedEveryNetwork(Host host, Client client) {
        client.serve(443, 444);
        var front = host.createNetwork("front");
        var back = host.createNetwork("back");
        var db = host.run("db").options("--network", back.toString()).start();
        // dockerd would refuse the second network if it found this route, which covers both subnets.
        host.docker(
                "create",
                "--name=app",
                "--network=" + front,
                "--network=" + back,
                "--publish=8081:81",
                "--label=netmoor.links=db:database",
                "--label=netmoor.publish=8080:80",
                "--label=netmoor.routes=blackhole 128.0.0.0/2",
                "--label=netmoor.egress=443 to any",
                "busybox",
                "sh",
                "-c",
                "cat /dev/netmoor/status /etc/hosts; ip route; timeout 1 nc %1$s 444; nc %1$s 443; exec sleep infinity"
                        .formatted(client.address()));
        host.netmoor().awaitConverged();
        host.exec("slow-down-endpoints");
        host.exec("before-each-start", "await-success 120 test -e /run/go");
        var start = host.spawn("start", "docker", "start", "app");

        eventually(() ->
                assertThat(host.exec("cat", "/run/lab/delayed-rules").lines()).hasSize(2));
        eventually(() -> assertThat(host.netmoor().log()).contains("in app: + status ready"));
        var early = host.netmoor().loggedChanges();
        host.exec("touch", "/run/go");

        assertThat(start.awaitExit()).isZero();
        eventually(() -> assertThat(host.docker("logs", "app"))
                .startsWith("ready")
                .containsPattern(db.address() + "\\s+database")
                .contains("blackhole 128.0.0.0/2", "client 443"));
        assertThat(host.docker("logs", "app")).doesNotContain("client 444");
        host.netmoor().awaitConverged();
        assertThat(host.netmoor().loggedChanges())
                .as("Docker's own report changes nothing")
                .isEqualTo(early);
    }

    @Scenario
    @Tag("docker28")
    void aStartThatFailsAfterTheSettingsWereWrittenLeavesNoPort(Host host) {
        host.exec("before-each-start", "await-success 120 test -e /run/go; exit 1");
        var run =
                host.spawn("run", "docker", "run", "--name=app", "--label=netmoor.publish=8080:80", "busybox", "true");
        eventually(() -> assertThat(host.netmoor().log()).contains("in app: + status ready"));
        assertThat(host.exec("nft", "list", "ruleset")).contains("tcp . 8080");

        host.exec("touch", "/run/go");

        assertThat(run.awaitExit()).isNotZero();
        eventually(() -> assertThat(host.exec("nft", "list", "ruleset")).doesNotContain("tcp . 8080"));
    }

    @Scenario
    @OnBothEngines
    void containersWithAFirewallStayClosedWhileDockerdStartsThem(Host host, Client client) {
        var packets = new FirstPackets(client);
        var front = host.createNetwork("front");
        var networks = List.of("bridge", front.toString());
        for (var network : networks) {
            host.run("on-" + network)
                    .options("--restart=always", "--network", network)
                    .label("netmoor.egress", FirstPackets.ALLOWED + "/udp to any")
                    .start();
        }
        var plain = host.run("plain").options("--restart=always").start();
        host.netmoor().awaitConverged();
        host.dockerd().stop();

        // dockerd serves no API until this lets it start the last container, and the others run meanwhile.
        host.exec(
                "before-each-start",
                "case \"$*\" in *%s) await-success 120 test -e /run/go;; esac".formatted(plain.id()));
        var dockerd = host.spawn("start-dockerd", "start-dockerd");
        eventually(
                () -> assertThat(host.sh("pgrep -xf 'sleep infinity'").lines()).hasSameSizeAs(networks));
        var sendFromEach =
                "for pid in $(pgrep -xf 'sleep infinity'); do for port in %d %d; do nsenter -n -t $pid bash -c \"echo >/dev/udp/%s/$port\"; done; done"
                        .formatted(FirstPackets.FORBIDDEN, FirstPackets.ALLOWED, client.address());
        host.sh(sendFromEach);
        assertThat(packets.arrivedAt(FirstPackets.FORBIDDEN)).isZero();

        host.exec("touch", "/run/go");
        assertThat(dockerd.awaitExit()).isZero();
        eventually(() ->
                assertThat(host.netmoor().log()).contains("- close outbound traffic of unknown containers on docker0"));
        host.sh(sendFromEach);
        assertThat(packets.arrivedAt(FirstPackets.ALLOWED)).isEqualTo(3);
        assertThat(packets.arrivedAt(FirstPackets.FORBIDDEN))
                .as("from the container without a firewall")
                .isOne();
    }

    @Scenario
    @HostWith(HostOption.LIVE_RESTORE)
    @Tag("long")
    void runningContainersAreNotClosedWhileDockerdIsDown(Host host, Client client) {
        client.serve(80, 81);
        var guarded = host.run("guarded")
                .options("--restart=always")
                .label("netmoor.egress", "80 to any")
                .start();
        var plain = host.run("plain").start();
        host.netmoor().awaitConverged();
        var stream = plain.stream(client.address(), 81);

        host.dockerd().stop();

        eventually(() -> assertThat(host.netmoor().log()).contains("+ close outbound traffic of unknown containers"));
        assertThat(guarded.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(guarded.probe(client.address(), 81)).isNotEqualTo(ProbeResult.ANSWERED);
        assertThat(stream.stop().losses()).isEmpty();
    }

    @Scenario
    void theFirewallsRulesAreLoadedOnceSuchAContainerIsCreated(Host host) {
        host.docker("create", "--name=app", "--label=netmoor.egress=none", "busybox");
        host.netmoor().awaitConverged();
        eventually(() -> assertThat(host.netmoor().log())
                .contains("+ nftables rules for firewall", "+ nftables table bridge netmoor"));
        int before = host.netmoor().loggedChanges().size();

        host.docker("start", "app");

        host.netmoor().awaitConverged();
        assertThat(host.netmoor().loggedChanges().stream().skip(before))
                .anyMatch(line -> line.contains("drop other outbound"))
                .noneMatch(line -> line.contains("nftables"));
    }
}
