package dev.netmoor.it.settings;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;

/** The one-off containers of {@code docker compose run}. */
class ComposeRunIT {
    @Scenario
    void aOneOffPassesTheFirewallAsItsServiceButDoesNotTakeItsPort(Host host, Client client) throws IOException {
        var file = host.newDirectory().resolve("compose.yaml");
        Files.writeString(file, """
                name: shop
                x-common: &common {image: busybox, pull_policy: never, stop_signal: KILL}
                services:
                  db: {<<: *common, command: serve db 5432, labels: {netmoor.allow: 5432 from web}}
                  web: {<<: *common, command: serve web 80, labels: {netmoor.publish: "8080:80"}}
                  other: {<<: *common}
                """);
        var compose = "\"$LAB_CACHE\"/docker-28/usr/libexec/docker/cli-plugins/docker-compose --file " + file;
        host.sh(compose + " up --detach db");
        host.sh(compose + " run --detach --name job web serve job 80");
        host.sh(compose + " run --detach --name stranger other sleep 600");
        host.netmoor().awaitProblem("to its service");

        eventually(() -> assertThat(host.attempt("docker", "exec", "job", "timeout", 1, "nc", "db", 5432)
                        .out())
                .startsWith("db"));
        assertThat(host.attempt("docker", "exec", "stranger", "timeout", 1, "nc", "db", 5432)
                        .out())
                .isEmpty();

        host.sh(compose + " up --detach web");
        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("web");
    }
}
