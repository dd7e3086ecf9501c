package dev.netmoor.it.ports;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;

@HostWith(HostOption.IPV6)
class AddressesIT {
    private static final List<Ip> FLOATING = List.of(Ip.of("192.0.2.50"), Ip.of("2001:db8::50"));
    private static final String STALE_MAC = "02:00:00:00:00:99";

    @Scenario
    void aFloatingIpIsAnnouncedMappedOneToOneAndMovedLive(Host host, Client client) {
        client.serve(443);
        host.run("earlier").start(); // Docker makes some of its tables for the first container.
        var before = host.kernelState().withoutHandles();
        FLOATING.forEach(address ->
                client.exec("ip", "neighbor", "add", address, "lladdr", STALE_MAC, "nud", "stale", "dev", "eth0"));
        var blue = host.run("blue")
                .label("netmoor.floating-ip", "192.0.2.50, 2001:db8::50")
                .serving(80, 81)
                .start();
        var green = host.run("green").serving(80).start();
        host.netmoor().awaitConverged();

        eventually(() -> assertThat(client.exec("ip", "neighbor")).doesNotContain(STALE_MAC));
        assertThat(client.connect(FLOATING.get(0), 80)).isEqualTo(new EchoReply("blue", 80, client.address()));
        assertThat(client.connectUdp(FLOATING.get(1), 81)).isEqualTo(new EchoReply("blue", 81, client.address6()));
        assertThat(List.of(host, green, blue))
                .allMatch(from -> from.connect(FLOATING.get(0), 80).name().equals("blue"));
        assertThat(blue.connect(client.address(), 443).seenFrom()).isEqualTo(FLOATING.get(0));
        assertThat(blue.connect(client.address6(), 443).seenFrom()).isEqualTo(FLOATING.get(1));
        assertThat(host.connect(client.address6(), 443).seenFrom()).isEqualTo(host.address6());

        var inbound = client.openUdp(FLOATING.get(0), 80);
        var outbound = blue.openUdp(client.address(), 443);
        var untouched = client.open(FLOATING.get(1), 80);
        assertThat(inbound.ask().name()).isEqualTo("blue");
        assertThat(outbound.ask().seenFrom()).isEqualTo(FLOATING.get(0));
        host.netmoor().run("float", "green", FLOATING.get(0)).orFail();
        assertThat(inbound.ask().name()).isEqualTo("green");
        assertThat(outbound.ask().seenFrom()).isEqualTo(host.address());
        assertThat(untouched.isAlive()).isTrue();

        green.remove();
        eventually(() -> assertThat(inbound.probe() == ProbeResult.ANSWERED
                        && inbound.ask().name().equals("blue"))
                .isTrue());
        blue.remove();
        host.netmoor().awaitConverged();
        assertThat(host.kernelState().withoutHandles().changesSince(before)).isEmpty();
    }

    @Scenario
    void snatSetsTheSourceAddressOfOutboundTraffic(Host host, Client client) {
        host.sh("ip address add 192.0.2.7/24 dev eth0; ip address add 2001:db8::7/64 dev eth0 preferred_lft 0");
        client.serve(443);
        var app = host.run("app").start();
        var neighbor = host.run("neighbor").serving(80).start();
        var conversation = app.open(client.address(), 443);
        var datagrams = app.openUdp(client.address(), 443);
        assertThat(datagrams.ask().seenFrom()).isEqualTo(host.address());

        host.netmoor()
                .writePolicy("{version: 1, containers: [{match: {name: app}, snat: [192.0.2.7, '2001:db8::7']}]}");

        eventually(() -> assertThat(datagrams.ask().seenFrom()).isEqualTo(Ip.of("192.0.2.7")));
        assertThat(app.connect(client.address6(), 443).seenFrom()).isEqualTo(Ip.of("2001:db8::7"));
        assertThat(app.connect(neighbor.address(), 80).seenFrom()).isEqualTo(app.address());
        assertThat(neighbor.connect(client.address(), 443).seenFrom()).isEqualTo(host.address());
        assertThat(conversation.isAlive()).isTrue();
    }

    @Scenario
    void aNameKeepsItsAddressFromAPoolUntilUnfloat(Host host, Client client) {
        var first = Ip.of("192.0.2.48");
        var second = Ip.of("192.0.2.49");
        client.serve(443);
        host.netmoor().applyPolicy("{version: 1, floating-ips: {public: [192.0.2.48/31]}}");
        var spec = host.run("web").label("netmoor.floating-ip", "@public").serving(80);
        var web = spec.start();
        host.run("api").serving(80).start();
        assertThat(host.netmoor().run("float", "api", "@public").orFail()).isEqualTo(second.toString());
        assertThat(client.connect(first, 80)).isEqualTo(new EchoReply("web", 80, client.address()));
        assertThat(client.connect(second, 80).name()).isEqualTo("api");
        assertThat(web.connect(client.address(), 443).seenFrom()).isEqualTo(first);

        web.remove();
        host.netmoor().kill();
        host.run("late").label("netmoor.floating-ip", "@public").serving(80).start();
        assertThat(host.netmoor()
                        .start()
                        .awaitProblem("pool-exhausted")
                        .path("container")
                        .asText())
                .isEqualTo("late");
        assertThat(host.netmoor().run("floats").orFail())
                .containsPattern("192.0.2.48 +public +reserved +web")
                .containsPattern("192.0.2.49 +public +held +api");

        web = spec.start();
        eventually(() -> assertThat(client.connect(first, 80).name()).isEqualTo("web"));
        web.remove();
        host.netmoor().run("unfloat", "web", first).orFail();
        assertThat(client.connect(first, 80).name()).isEqualTo("late");
    }
}
