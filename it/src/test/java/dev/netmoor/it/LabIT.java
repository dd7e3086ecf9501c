package dev.netmoor.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import java.util.stream.IntStream;

/** Tests the lab's own probes and snapshots, using Docker's networking without netmoor. */
@HostWith(HostOption.NO_DAEMON)
class LabIT {
    @Scenario
    void probesDistinguishAnsweredRefusedUnreachableAndDropped(Host host, Client client) {
        host.serve(1000);
        host.sh("""
                nft 'add table inet test; add chain inet test in { type filter hook input priority 0; }'
                nft 'add rule inet test in th dport 1002 reject with icmpx admin-prohibited'
                nft 'add rule inet test in th dport 2000-2299 drop'
                """);

        for (var address : List.of(host.address(), host.address6())) {
            var ports = List.of(1000, 1001, 1002, 2000);
            var expected =
                    List.of(ProbeResult.ANSWERED, ProbeResult.REFUSED, ProbeResult.UNREACHABLE, ProbeResult.TIMED_OUT);
            assertThat(Probes.inParallel(ports, port -> client.probe(address, port))
                            .values())
                    .containsExactlyElementsOf(expected);
            assertThat(Probes.inParallel(ports, port -> client.probeUdp(address, port))
                            .values())
                    .containsExactlyElementsOf(expected);
        }
        var dropped = IntStream.range(2000, 2300).boxed().toList();
        assertThat(Probes.inParallel(dropped, port -> client.probe(host.address(), port))
                        .values())
                .hasSize(300)
                .containsOnly(ProbeResult.TIMED_OUT);
        assertThat(host.nft("list table inet test").findValues("rule")).hasSize(2);
    }

    @Scenario
    @HostWith({HostOption.LIVE_RESTORE, HostOption.NO_USERLAND_PROXY})
    void connectionsOutliveDockerdButNotTheirContainer(Host host, Client client) {
        var db = host.run("db").options("-p", "8080:80").serving(80).start();
        var connection = client.open(host.address(), 8080);
        var stream = host.stream(db.address(), 80);

        host.dockerd().freeze();
        assertThat(db.read("/etc/hosts")).contains("" + db.address());
        host.dockerd().thaw();
        host.dockerd().restart();
        assertThat(connection.isAlive()).isTrue();
        assertThat(stream.awaitMore(5).stop().losses()).isEmpty();

        var doomed = client.stream(host.address(), 8080);
        db.exec("true");
        db.stop();
        assertThat(connection.isAlive()).isFalse();
        assertThat(doomed.awaitMore(2).stop().losses()).isNotEmpty();
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    void kernelStateShowsChangesButNotTraffic(Host host, Client client) {
        var db = host.run("db").options("-p", "8080:80").serving(80).start();
        host.exec("nft", "add table inet test; add chain inet test in; add rule inet test in counter");
        var before = host.kernelState();
        var inside = db.kernelState();

        client.connect(host.address(), 8080);
        client.connect(host.address6(), 8080);
        assertThat(host.kernelState().changesSince(before)).isEmpty();
        assertThat(db.kernelState().changesSince(inside)).isEmpty();

        host.exec("nft", "flush chain inet test in; add rule inet test in counter");
        assertThat(host.kernelState().changesSince(before)).hasSize(2);
        assertThat(host.kernelState().withoutHandles().changesSince(before.withoutHandles()))
                .isEmpty();

        db.execFromHost("sh", "-ec", """
                ip route add blackhole 10.66.0.0/16
                ip neighbor add 172.17.0.200 lladdr 02:00:00:00:00:01 dev eth0
                sysctl net.ipv4.conf.eth0.route_localnet=1
                """);
        assertThat(String.join("\n", db.kernelState().changesSince(inside)))
                .contains("+ blackhole 10.66.0.0/16", "+ 172.17.0.200", "+ net.ipv4.conf.eth0.route_localnet = 1");
    }
}
