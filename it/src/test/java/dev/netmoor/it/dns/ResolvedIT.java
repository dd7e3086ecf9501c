package dev.netmoor.it.dns;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;

@Tag("long")
class ResolvedIT {
    private static final String COMMAND = "ExecStart=";

    @Scenario
    void theManualsRecipeWorksBesideAGlobalServer(Host host, Client client) throws IOException {
        var upstream = client.spawn("upstream", "upstream-dns");
        eventually(() -> assertThat(upstream.output()).contains("ready"));
        host.sh("mkdir -p /etc/systemd/resolved.conf.d; printf '[Resolve]\\nDNS=" + client.address()
                + "\\nDomains=~.\\n' >/etc/systemd/resolved.conf.d/global.conf");
        host.exec("start-resolved");
        host.netmoor().applyPolicy("{version: 1, host: {dns: on}}");
        var db = host.run("db").start();
        var guarded = host.run("guarded")
                .on(host.createNetwork("back"))
                .label("netmoor.egress", "53/udp to " + client.address())
                .start();
        host.netmoor().awaitConverged();

        Files.readAllLines(Path.of("../docs/dns.md")).stream()
                .filter(line -> line.startsWith(COMMAND))
                .forEach(line -> host.sh(line.substring(COMMAND.length())));

        assertThat(host.exec("dig", "+short", "db.netmoor.internal", "www.example")
                        .lines())
                .containsExactly("" + db.address(), "198.51.100.7");
        assertThat(upstream.output()).doesNotContain("netmoor.internal");
        assertThat(guarded.execFromHost("dig", "@127.0.0.11", "+short", "behind-the-stub.example"))
                .isEqualTo("198.51.100.7");
    }
}
