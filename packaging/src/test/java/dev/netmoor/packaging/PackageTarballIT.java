package dev.netmoor.packaging;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.packaging.Packages.asUser;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Etcd;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;

@HostWith(HostOption.NO_DAEMON)
class PackageTarballIT {
    @Scenario
    void underUsrLocalItsUnitStartsWhileDockerHangsAndThenConvergesAContainerAndJoinsACluster(
            Host host, Client client) {
        host.exec("private-system");
        host.exec("start-systemd");
        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        Packages.unpackTarball(host);

        // As at boot, where Docker's socket is there and dockerd waits for this unit.
        host.dockerd().freeze();
        host.sh("systemctl daemon-reload; systemctl enable --now netmoor");
        host.dockerd().thaw();

        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED));
        assertThat(host.exec(asUser("netmoor", "status"))).contains("web", "converged");
        assertThat(host.exec(asUser("man", "--where", "netmoor"))).startsWith("/usr/local/");
        Packages.assertDockerFindsThePlugin(host, "/usr/local");
        assertReachesEtcdAndBird(host, client);
    }

    private static void assertReachesEtcdAndBird(Host host, Client client) {
        var etcd = new Etcd(client).start();
        // As in Debian, BIRD's files and socket are its own user's alone.
        host.sh("""
                install -d -m 700 -o nobody /etc/bird /run/bird
                echo 'router id 0.0.0.1; protocol device {}' | install -m 600 -o nobody /dev/stdin /etc/bird/bird.conf
                cluster-tool bird -u nobody -g nogroup -c /etc/bird/bird.conf -s /run/bird/bird.ctl
                mkdir /etc/netmoor
                cat >/etc/netmoor/policy.yaml <<TEXT
                version: 1
                cluster: {etcd: "%s", node: one, bgp: {as: 65001, neighbors: 192.0.2.2 as 65000}}
                networks: {grid: {type: routed, subnets: 10.46.0.0/16, across: bgp}}
                TEXT
                """.formatted(etcd.url()));

        eventually(() -> assertThat(host.exec("cluster-tool", "birdc", "-s", "/run/bird/bird.ctl", "show route"))
                .contains("10.46."));
        assertThat(host.sh("grep -v 'INFO\\|Docker' services.log || true")).isEmpty();
    }
}
