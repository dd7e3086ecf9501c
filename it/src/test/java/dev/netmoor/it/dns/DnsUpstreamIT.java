package dev.netmoor.it.dns;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

@Tag("long")
class DnsUpstreamIT {
    @Scenario
    void aFailingUpstreamServerIsSkipped(Host host, Client client) {
        for (var server :
                List.of(client.spawn("broken", "upstream-dns", "broken"), host.spawn("sound", "upstream-dns"))) {
            eventually(() -> assertThat(server.output()).contains("ready"));
        }
        var app = host.run("app")
                .label("netmoor.dns", "on")
                .options("--dns", client.address(), "--dns", "172.17.0.1")
                .start();
        host.netmoor().awaitConverged();

        // SERVFAIL, NOTIMP and REFUSED mean that the server failed, but NXDOMAIN is a final answer.
        for (int code : List.of(2, 4, 5)) {
            assertThat(app.execFromHost("dig", "@127.0.0.109", "+short", "rcode" + code + ".example"))
                    .isEqualTo("198.51.100.7");
        }
        assertThat(app.execFromHost("dig", "@127.0.0.109", "rcode3.example")).contains("status: NXDOMAIN");
    }
}
