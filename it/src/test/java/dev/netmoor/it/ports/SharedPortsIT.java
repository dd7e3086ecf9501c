package dev.netmoor.it.ports;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Machine;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

class SharedPortsIT {
    private static final Ip STUB = Ip.of("127.0.0.53");

    @Scenario
    void theHostsListenersKeepTheirAddressesAndTheContainerGetsTheRest(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var blocker = host.run("blocker")
                .label("netmoor.publish", "53:53/udp, 53:53")
                .serving(53)
                .start();
        host.netmoor().awaitConverged();
        assertThat(host.connectUdp(STUB, 53).name()).isEqualTo("blocker");
        Runnable allAreServed = () -> {
            for (var transport : new String[] {"+notcp", "+tcp"}) {
                assertThat(lookUp(host, STUB, transport, "www.example")).isEqualTo("198.51.100.7");
                assertThat(lookUp(host, "127.0.0.109", transport, "blocker.netmoor.internal"))
                        .isEqualTo("" + blocker.address());
            }
            assertThat(client.connectUdp(host.address(), 53).name()).isEqualTo("blocker");
            assertThat(host.connect(Ip.of("127.0.0.1"), 53).name()).isEqualTo("blocker");
        };

        host.netmoor().applyPolicy("{version: 1, host: {dns: on}}");
        var stub = host.spawn("stub", "env", "LISTEN=" + STUB, "upstream-dns");
        eventually(() -> assertThat(stub.output()).contains("ready"));
        promptly(host, allAreServed);

        blocker.restart();
        promptly(host, allAreServed);
        host.netmoor().awaitConverged();

        stub.signal("TERM");
        promptly(host, () -> assertThat(host.connectUdp(STUB, 53).name()).isEqualTo("blocker"));
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    @Tag("long")
    void aListenerThatCameFirstKeepsItsAddressBesideAServiceWithOrWithoutMembers(Host host, Client client) {
        host.exec("ip", "address", "add", "192.0.2.53/32", "dev", "lo");
        host.exec("ip", "address", "add", "2001:db8:53::1/128", "dev", "lo");
        var addresses = List.of(Ip.of("192.0.2.53"), Ip.of("2001:db8:53::1"));
        client.exec("ip", "route", "add", addresses.get(1), "via", host.address6());
        for (var address : addresses) {
            var server = host.spawn("server-" + addresses.indexOf(address), "env", "LISTEN=" + address, "upstream-dns");
            eventually(() -> assertThat(server.output()).contains("ready"));
        }
        Runnable theHostAnswers = () -> addresses.forEach(address ->
                assertThat(lookUp(client, address, "+tcp", "www.example")).isEqualTo("198.51.100.7"));

        host.netmoor().applyPolicy("{version: 1, services: {blocker: {publish: ['53:53']}}}");
        host.netmoor().awaitProblem("all addresses but that one");
        theHostAnswers.run();

        host.run("blocker").serving(53).start();
        host.netmoor().awaitConverged();
        theHostAnswers.run();
        assertThat(client.connect(host.address(), 53).name()).isEqualTo("blocker");
        assertThat(client.connect(host.address6(), 53).name()).isEqualTo("blocker");
    }

    private static String lookUp(Machine asker, Object server, String transport, String name) {
        return asker.exec("dig", "@" + server, "+short", "+tries=1", "+time=1", transport, name);
    }
}
