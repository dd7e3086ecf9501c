package dev.netmoor.it.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Output;
import dev.netmoor.it.lab.Scenario;
import java.util.stream.Collectors;

/** Causes each misconfiguration on a real host, and checks that {@code doctor} finds it. */
@HostWith(HostOption.NO_DAEMON)
class DoctorIT {
    @Scenario
    @OnBothEngines
    void aHealthyHostPassesAndEachMisconfigurationIsFound(Host host) {
        host.createNetwork("quiet", "--opt", "com.docker.network.bridge.enable_icc=false");
        host.run("web").options("--publish", "8080:80").start();
        var before = host.kernelState();
        var healthy = host.netmoor().run("doctor");
        assertThat(healthy.orFail()).endsWith("0 errors, 0 warnings.");
        assertThat(host.kernelState()).isEqualTo(before);

        host.run("only")
                .on(host.createDualStackNetwork("tiny", "--subnet", "10.66.0.0/30"))
                .start();
        host.sh("""
                sysctl -q net.ipv4.ip_forward=0 net.ipv6.conf.all.forwarding=0 net.bridge.bridge-nf-call-iptables=0
                iptables -t nat -F
                ip link set eth0 mtu 1400
                ip link add vpn0 up type bridge
                ip route add 172.16.0.0/12 dev vpn0
                ip route add 192.168.0.0/16 dev vpn0
                ip link add veth0123abc mtu 1300 master docker0 type veth peer name left-over
                """);
        var sick = host.netmoor().run("doctor", "--format=json");
        assertThat(sick.exitCode()).as(sick.err()).isOne();
        assertThat(findings(sick))
                .contains(
                        "error forwarding: IPv4 forwarding is off",
                        "error forwarding: IPv6 forwarding is off",
                        "error br-netfilter: br_netfilter is off, so the containers on quiet",
                        "error docker-rules: Docker's rules are gone for incoming connections, the outbound NAT of bridge",
                        "port 8080/tcp of web",
                        "error subnets: the subnet 172.17.0.0/16 of the network bridge overlaps 172.16.0.0/12, which the host reaches by vpn0",
                        "error pools: Docker has no subnet left",
                        "warning pools: the network tiny has given out 1 of its 1",
                        "warning mtu: the network bridge has MTU 1500, but the host's way out, eth0, has 1400",
                        "veth0123abc on its bridge has 1300",
                        "warning endpoints: the bridge of the network bridge has 1 more veth");

        host.dockerd().stop();
        var alone =
                host.attempt("setpriv", "--bounding-set=-all", "--inh-caps=-all", "netmoor", "doctor", "--format=json");
        assertThat(findings(alone))
                .contains(
                        "error privileges:",
                        "error engine: cannot reach Docker",
                        "error forwarding:",
                        "skipped subnets:");

        host.sh("ip link delete vpn0; mkdir -p /etc/docker; echo '{\"iptables\": false}' > /etc/docker/daemon.json");
        host.dockerd().start();
        assertThat(findings(host.netmoor().run("doctor", "--format=json")))
                .contains("warning firewall: dockerd runs with --iptables=false");
    }

    private static String findings(Output doctor) {
        assertThat(doctor.json().path("findings"))
                .as(doctor.err())
                .isNotEmpty()
                .allSatisfy(finding -> assertThat(finding.path("cure").isNull())
                        .isEqualTo(finding.path("verdict").asText().equals("ok")));
        return Streams.stream(doctor.json().path("findings"))
                .map(finding -> finding.path("verdict").asText() + " "
                        + finding.path("check").asText() + ": "
                        + finding.path("message").asText())
                .collect(Collectors.joining("\n"));
    }
}
