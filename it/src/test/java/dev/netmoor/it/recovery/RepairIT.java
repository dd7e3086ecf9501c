package dev.netmoor.it.recovery;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.DaemonProcess;
import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.KernelState;
import dev.netmoor.it.lab.Node;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

@HostWith(HostOption.IPV6)
class RepairIT {
    private static final String HOST_POLICY = """
            version: 1
            host:
              routes: [10.30.0.0/16 via 192.0.2.2, "fd30::/64 via 2001:db8::2"]
              neighbors: ["192.0.2.200=02:00:00:00:00:01"]
            """;

    @Scenario
    void statusFollowsTheHostsForwarding(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        host.run("web").serving(80).start();
        host.netmoor().applyPolicy("{version: 1, containers: [{match: {name: web}, publish: ['8080:80']}]}");
        host.netmoor().awaitConverged();

        host.exec("sysctl", "net.ipv4.ip_forward=0");
        host.netmoor().awaitProblem("net.ipv4.ip_forward=1");
        assertThat(client.probe(host.address(), 8080)).isNotEqualTo(ProbeResult.ANSWERED);

        host.exec("sysctl", "net.ipv4.ip_forward=1");
        host.netmoor().awaitConverged();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED);
    }

    @Scenario
    void driftOnTheHostIsRepaired(Host host) {
        host.netmoor().turnOffFullPass();
        var containers = EveryKind.converged(host);
        host.netmoor().applyPolicy(HOST_POLICY);
        var good = host.kernelState();

        for (var damage : List.of(
                "nft 'delete element inet netmoor wildcard_ports4 { tcp . 8080 }'",
                "nft 'add element inet netmoor wildcard_ports4 { tcp . 9090 : 172.17.0.9 . 80 }'",
                "nft 'delete element inet netmoor wildcard_ports4 { tcp . 8080 }; add element inet netmoor wildcard_ports4 { tcp . 8080 : 172.17.0.9 . 80 }'",
                "nft replace rule inet netmoor forward_ports handle $(nft -a list chain inet netmoor forward_ports | sed -n 's/.*@wildcard_ports4 # handle //p') counter",
                "nft insert rule inet netmoor forward_ports drop",
                "nft 'add table inet netmoor { flags dormant; }'",
                "nft delete table inet netmoor",
                "iptables -D DOCKER-USER 1",
                "iptables -R DOCKER-USER 1 -m mark --mark 0x1000/0x1000 -m comment --comment netmoor -j DROP",
                "sysctl net.ipv4.conf.docker0.route_localnet=0",
                "ip route del 10.30.0.0/16",
                "ip -6 route del fd30::/64",
                "ip route add blackhole 10.31.0.0/16 proto 109",
                "ip neighbor del 192.0.2.200 dev eth0",
                "ip neighbor change 192.0.2.200 lladdr 02:00:00:00:00:02 dev eth0")) {
            host.sh(damage);
            promptly(host, () -> assertThat(differences(host, good)).as(damage).isEmpty());
        }
        containers.assertInForce();

        host.sh("sysctl net.ipv6.conf.eth0.keep_addr_on_down=1; ip link set eth0 down; ip link set eth0 up");
        promptly(host, () -> assertThat(host.netmoorRoutes()).hasSize(2));
        promptly(host, () -> assertThat(host.netmoorNeighbors()).hasSize(1));

        host.sh("nft flush ruleset");
        promptly(host, containers::assertInForce);
        assertBecomesIdle(host);
    }

    @Scenario
    void driftInAContainerIsRepaired(Host host) {
        host.netmoor().turnOffFullPass();
        var containers = EveryKind.converged(host);
        var web = containers.web();
        var good = web.kernelState();

        // Some of these take several steps, and would fail or do other damage if a repair came between two of them.
        for (var damage : List.of(
                "ip route del 10.8.0.0/24",
                "ip -6 route del fd08::/64",
                "ip route flush proto 109; ip -6 route flush proto 109",
                "ip route add blackhole 10.31.0.0/16 proto 109",
                "ip neighbor del 172.17.0.200 dev eth0",
                "ip neighbor change fd00:d0c::200 lladdr 02:00:00:00:00:02 dev eth0")) {
            host.netmoor().whileFrozen(() -> web.execFromHost("sh", "-ec", damage));
            promptly(host, () -> assertThat(differences(web, good)).as(damage).isEmpty());
        }
        for (var damage : List.of(
                ": >/etc/hosts",
                "echo '127.0.0.1 rewritten' >/etc/hosts",
                "edited=$(sed s/10.9.0.4/10.6.6.6/ /etc/hosts); echo \"$edited\" >/etc/hosts",
                "echo export DB_PORT=wrong >/dev/netmoor/env",
                "mv /dev/netmoor /dev/elsewhere",
                "rm -r /dev/netmoor; ln -s /etc /dev/netmoor")) {
            host.netmoor().whileFrozen(() -> web.sh(damage));
            promptly(host, containers::assertInForce);
        }
        assertThat(web.read("/etc/hosts")).contains("rewritten").doesNotContain("10.6.6.6");
        assertThat(web.file("/etc/env")).doesNotExist();

        // Taking the link down also removes Docker's default routes, which netmoor does not restore.
        web.execFromHost(
                "sh",
                "-ec",
                "sysctl net.ipv6.conf.eth0.keep_addr_on_down=1; ip link set eth0 down; ip link set eth0 up");
        promptly(host, () -> assertThat(web.netmoorRoutes()).containsAll(EveryKind.ROUTES));
        promptly(host, () -> assertThat(web.netmoorNeighbors()).hasSize(2));
        promptly(
                host,
                () -> assertThat(web.probe(containers.db().address(), 5432)).isEqualTo(ProbeResult.ANSWERED));
        assertThat(host.netmoor().loggedChanges())
                .anyMatch(line -> line.contains("repaired in web") && line.contains("label netmoor.routes"));
        assertBecomesIdle(host);
    }

    @Scenario
    @Tag("long")
    void driftDuringANotificationOverflowIsRepaired(Host host) {
        host.netmoor().turnOffFullPass();
        var containers = EveryKind.converged(host);
        var noisy = host.run("noisy")
                .label("netmoor.hosts", "api.internal=10.9.0.4")
                .start();
        host.netmoor().awaitConverged();

        host.netmoor().daemon().signal("STOP");
        host.sh("""
                nft 'add table ip noise; add set ip noise ports { type inet_service; }'
                for port in $(seq 100); do
                  grep -qE '^\\S+ +12 +\\S+ +\\S+( +\\S+){4} +[1-9]' /proc/net/netlink && break
                  nft "add element ip noise ports { $(seq -s, 5000) }"; nft 'flush set ip noise ports'
                done
                grep -E '^\\S+ +12 +\\S+ +\\S+( +\\S+){4} +[1-9]' /proc/net/netlink
                nft delete table inet netmoor
                """);
        noisy.sh("cd /dev; seq $(cat /proc/sys/fs/inotify/max_queued_events) | xargs touch");
        containers.web().sh(": >/etc/hosts");
        host.netmoor().daemon().signal("CONT");

        promptly(host, containers::assertInForce);
    }

    @Scenario
    @Tag("long")
    void repeatedDriftIsReportedAndThrottledUntilItStops(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        host.netmoor().applyPolicy(HOST_POLICY);
        var rival = host.spawn(
                "rival", "timeout", 60, "sh", "-c", "while sleep 0.02; do ip route del 10.30.0.0/16 2>/dev/null; done");
        eventually(() -> assertThat(host.netmoor().status().path("problems").toString())
                .contains("keeps undoing", "10.30.0.0/16"));

        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        promptly(host, () -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));
        assertThat(host.netmoor().loggedChanges())
                .filteredOn(line -> line.contains("repaired"))
                .hasSizeBetween(20, 26);

        rival.signal("TERM");
        host.netmoor().awaitConverged();
        assertThat(host.netmoorRoutes()).hasSize(2);
    }

    /** A repaired object may have another position in the kernel's list. */
    private static List<String> differences(Node node, KernelState good) {
        return sorted(node.kernelState()).changesSince(sorted(good));
    }

    private static KernelState sorted(KernelState state) {
        return new KernelState(state.withoutHandles().lines().stream().sorted().toList());
    }

    /** A daemon that mistook its own writes for drift would never become idle. */
    private static void assertBecomesIdle(Host host) {
        host.netmoor().awaitConverged();
        var changes = host.netmoor().loggedChanges();
        new DaemonProcess(host).awaitIdle();
        assertThat(host.netmoor().loggedChanges()).isEqualTo(changes);
    }
}
