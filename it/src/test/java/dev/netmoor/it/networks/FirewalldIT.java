package dev.netmoor.it.networks;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.declare;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.LabCluster;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** netmoor's devices in firewalld's zones. HostFirewallIT has the usual case, with a reload. */
@Tag("long")
class FirewalldIT {
    private static final String STOP =
            "pkill --pidfile /run/firewalld.pid; await-success 60 test ! -e /run/firewalld.pid";

    @Scenario
    @OnBothEngines
    @HostWith({HostOption.FIREWALLD, HostOption.IPV6})
    void theZoneOpensNothingThatNetmoorCloses(Host host, Client client) {
        declare(host, """
                front: {subnets: [10.40.0.0/24, "fd00:40::/64"]}
                grid: {type: routed, subnets: 10.41.0.0/24}
                sealed: {subnets: 10.42.0.0/24, internal: on}
                """);
        client.serve(443, 444);
        client.exec("ip", "route", "replace", "10.40.0.0/14", "via", host.address());
        var web = on(host, "front", "web")
                .label("netmoor.publish", "8080:80")
                .serving(80)
                .start();
        var db = on(host, "front", "db")
                .label("netmoor.allow", "5432 from web")
                .label("netmoor.egress", "443 to any")
                .serving(5432, 5433)
                .start();
        var left = on(host, "grid", "left").serving(80).start();
        var right = on(host, "grid", "right").start();
        var inmate = on(host, "sealed", "inmate").options("--cap-add=NET_ADMIN").start();
        var cellmate = on(host, "sealed", "cellmate").serving(80).start();
        inmate.sh("ip route replace default via 10.42.0.1");
        host.netmoor().awaitConverged();

        assertThat(devicesIn(host, "docker")).contains("nm-front", "nm-sealed", "vethnm+");
        assertThat(List.of(
                        client.probe(host.address(), 8080),
                        web.probe(db.address(), 5432),
                        web.probe(client.address6(), 444),
                        db.probe(client.address(), 443),
                        right.probe(left.address(), 80),
                        right.probe(client.address(), 443),
                        inmate.probe(cellmate.address(), 80)))
                .containsOnly(ANSWERED);
        assertNoneAnswered(
                () -> web.probe(db.address(), 5433),
                () -> db.probe(client.address(), 444),
                () -> right.probe(web.address(), 80),
                () -> web.probe(left.address(), 80),
                () -> client.probe(web.address(), 80),
                () -> client.probe(left.address(), 80),
                () -> inmate.probe(client.address(), 443),
                () -> web.probe(cellmate.address(), 80));
    }

    @Scenario
    void aFirewalldThatStartsLateOrRestartsGetsTheBridge(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var app = startApp(host, client);
        assertThat(threadsOf(host)).contains("netmoor-watch").doesNotContain("netmoor-firewal", "netmoor-dbus");

        // dockerd has started without firewalld, so it has not created its zone.
        host.exec("start-firewalld");
        promptly(host, () -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));
        assertThat(devicesIn(host, "trusted")).containsExactly("nm-backend");

        host.sh("pkill -KILL --pidfile /run/firewalld.pid; rm /run/firewalld.pid");
        host.sh("""
                printf '[D-BUS Service]\\nName=org.fedoraproject.FirewallD1\\nUser=root\\nExec=/bin/touch /run/activated\\n' \\
                  >/run/dbus/services/org.fedoraproject.FirewallD1.service
                """);
        host.netmoor().awaitProblem("firewalld is not on the system bus");
        assertThat(host.netmoor().run("doctor").out()).contains("firewalld is not on the system bus");
        assertThat(host.file("/run/activated")).doesNotExist();
        host.attempt("timeout", "3", "firewall-cmd", "--state");
        assertThat(host.file("/run/activated")).exists();

        host.sh("rm /run/dbus/services/*; pkill --pidfile /run/dbus/pid; await-success 60 test ! -e /run/dbus/pid");
        host.netmoor().awaitProblem("cannot reach the system bus");
        host.exec("start-firewalld");
        promptly(host, () -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));
        host.netmoor().awaitConverged();

        host.sh("docker rm --force app");
        host.dockerd().restart();
        promptly(host, () -> assertThat(devicesIn(host, "docker")).contains("nm-backend"));

        host.sh(STOP);
        promptly(host, () -> assertThat(threadsOf(host)).doesNotContain("netmoor-firewal", "netmoor-dbus"));
        host.netmoor().awaitConverged();
        assertThat(host.netmoor().run("diff").orFail()).doesNotContain("firewalld");
    }

    @Scenario
    @HostWith(HostOption.FIREWALLD)
    void aHungOrRefusingFirewalldIsAProblemAndHoldsUpNothing(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var app = startApp(host, client);

        host.sh("pkill -STOP --pidfile /run/firewalld.pid");
        host.netmoor().applyPolicy("{version: 1, networks: {backend: {}, second: {}}}");
        assertThat(host.netmoor().awaitProblem("has not answered").path("code").asText())
                .isEqualTo("read-failed");
        var guarded = on(host, "backend", "guarded")
                .label("netmoor.egress", "443 to any")
                .start();
        var waiting = on(host, "second", "waiting").start();
        assertThat(guarded.probe(client.address(), 443)).isEqualTo(ANSWERED);
        assertNoneAnswered(() -> guarded.probe(client.address(), 444), () -> waiting.probe(client.address(), 443));
        assertThat(app.probe(client.address(), 444)).isEqualTo(ANSWERED);
        assertThat(host.netmoor().run("doctor").out()).contains("has not answered");

        host.sh("pkill -CONT --pidfile /run/firewalld.pid");
        promptly(host, () -> assertThat(waiting.probe(client.address(), 443)).isEqualTo(ANSWERED));
        host.netmoor().awaitConverged();

        // Panic mode also drops the packets to the daemon's HTTP endpoint.
        host.exec("firewall-cmd", "--panic-on");
        host.netmoor().applyPolicy("{version: 1, networks: {backend: {}, second: {}, third: {}}}");
        eventually(() -> assertThat(host.netmoor().run("status").out()).contains("nm-third", "PANIC_MODE"));
        on(host, "third", "during").start();
        host.exec("firewall-cmd", "--panic-off");
        host.netmoor().awaitConverged();
        assertThat(devicesIn(host, "docker")).contains("nm-third");
    }

    @Scenario
    @HostWith({HostOption.FIREWALLD, HostOption.NO_DAEMON})
    void whatTheAdministratorBoundIsLeftAloneAndPurgeRemovesTheRest(Host host, Client client) {
        host.sh("""
                firewall-cmd --zone docker --add-interface nm-manual
                firewall-cmd --zone work --add-interface nm-office+
                """);
        host.netmoor().writePolicy("""
                version: 1
                networks:
                  backend: {subnets: 10.40.0.0/24}
                  kept: {subnets: 10.41.0.0/24}
                  manual: {subnets: 10.42.0.0/24}
                  office1: {subnets: 10.43.0.0/24}
                """);
        assertThat(host.netmoor().run("diff").out())
                .contains("+ firewalld zone docker for nm-backend")
                .doesNotContain("for nm-manual", "for nm-office1");
        host.netmoor().turnOffFullPass().start().awaitConverged();
        client.serve(443);
        var app = on(host, "backend", "app").start();
        var clerk = on(host, "office1", "clerk").start();
        promptly(host, () -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));
        assertNoneAnswered(() -> clerk.probe(client.address(), 443));
        assertThat(host.netmoor().run("doctor").out()).contains("network office1 is in firewalld's zone work");

        host.exec("firewall-cmd", "--zone", "work", "--change-interface", "nm-backend");
        assertThat(host.netmoor().run("diff").orFail()).doesNotContain("firewalld");
        assertNoneAnswered(() -> app.probe(client.address(), 443));
        host.exec("firewall-cmd", "--zone", "work", "--remove-interface", "nm-backend");
        promptly(host, () -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));

        host.netmoor().stop();
        host.exec("firewall-cmd", "--zone", "docker", "--remove-interface", "nm-backend");
        assertThat(host.netmoor().run("doctor").out()).contains("no zone for the device nm-backend");
        assertThat(host.netmoor().run("apply").out()).contains("+ firewalld zone docker for nm-backend");
        assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED);

        host.exec("firewall-cmd", "--permanent", "--zone", "docker", "--add-interface", "nm-kept");
        host.sh("pkill -STOP --pidfile /run/firewalld.pid");
        var refused = host.netmoor().run("purge");
        assertThat(refused.out() + refused.err()).contains("has not answered");
        host.sh("pkill -CONT --pidfile /run/firewalld.pid");
        host.netmoor().run("purge").orFail();
        assertThat(devicesIn(host, "docker")).containsExactlyInAnyOrder("docker0", "nm-kept", "nm-manual");
        assertThat(devicesIn(host, "work")).containsExactly("nm-office+");
    }

    @Scenario
    @HostWith(HostOption.FIREWALLD)
    void doctorAcceptsAZoneFromWhichAPolicyForwards(Host host, Client client) {
        host.sh("""
                firewall-cmd --permanent --zone work --add-interface nm-backend
                firewall-cmd --permanent --new-policy out
                firewall-cmd --permanent --policy out --add-ingress-zone work
                firewall-cmd --permanent --policy out --add-egress-zone ANY
                firewall-cmd --permanent --policy out --set-target ACCEPT
                firewall-cmd --reload
                """);

        startApp(host, client);

        assertThat(devicesIn(host, "work")).containsExactly("nm-backend");
        assertThat(host.netmoor().run("doctor").out()).contains("firewalld has a zone for each");
    }

    @Scenario
    @HostWith(HostOption.FIREWALLD)
    void withItsIptablesBackEndContainersReachTheHost(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var app = startApp(host, client);
        host.serve(81);

        host.sh("sed -i 's/^FirewallBackend=.*/FirewallBackend=iptables/' /etc/firewalld/firewalld.conf");
        host.sh(STOP + "; start-firewalld");

        assertThat(host.exec("nft", "list", "tables")).doesNotContain("firewalld");
        promptly(host, () -> assertThat(app.probe(host.address(), 81)).isEqualTo(ANSWERED));
        assertNoneAnswered(() -> client.probe(host.address(), 81));
    }

    @Test
    @ExtendWith(ClusterExtension.class)
    void clusterNetworksReachAHostWithFirewalld(LabCluster cluster) {
        cluster.b().sh("start-firewalld; firewall-cmd --permanent --add-port 4789/udp; firewall-cmd --reload");
        cluster.b().dockerd().restart();
        cluster.launch("""
                networks:
                  mesh: {subnets: 10.42.0.0/16, across: vxlan}
                  grid: {type: routed, subnets: 10.43.0.0/16, across: vxlan}
                  flat: {type: overlay, subnets: 10.45.0.0/16}
                  plain: {subnets: 10.46.0.0/16, across: host-gw}
                """);

        for (var network : List.of("mesh", "grid", "flat", "plain")) {
            var server =
                    on(cluster.b(), network, network + "-server").serving(80).start();
            var peer = on(cluster.a(), network, network + "-peer").serving(80).start();
            eventually(() ->
                    assertThat(peer.probe(server.address(), 80)).as(network).isEqualTo(ANSWERED));
            assertThat(server.probe(peer.address(), 80)).as(network).isEqualTo(ANSWERED);
        }
        assertThat(devicesIn(cluster.b(), "docker"))
                .containsExactlyInAnyOrder(
                        "nm-mesh", "nv-mesh", "vethnm+", "nv-grid", "nm-flat", "nm-plain", "docker0");
    }

    private static Container startApp(Host host, Client client) {
        declare(host, "backend: {}");
        client.serve(443, 444);
        var app = on(host, "backend", "app").start();
        eventually(() -> assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED));
        return app;
    }

    private static List<String> devicesIn(Host host, String zone) {
        return List.of(
                host.exec("firewall-cmd", "--zone", zone, "--list-interfaces").split(" "));
    }

    /** The kernel keeps the first 15 characters of a thread's name. */
    private static List<String> threadsOf(Host host) {
        return host.exec("ps", "-eLo", "comm=").lines().toList();
    }
}
