package dev.netmoor.it.runtime;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

/** With netmoor-runtime, the link variables are in the real environment of an unchanged image. */
@HostWith(HostOption.RUNTIME)
class FirstEnvironmentIT {
    @Scenario
    @OnBothEngines
    void anImageWithoutAShellGetsTheVariablesOfDockersLink(Host host) {
        host.sh(
                "tar -c -C \"$LAB_CACHE\"/image/bin --transform s/busybox/env/ busybox | docker import --change 'CMD [\"/env\"]' - bare");
        var db = host.run("db")
                .label("netmoor.share-env", "*")
                .env("PASSWORD", "a\"b\\ é&<$1>")
                .exposing(5432);
        // Older engines order ports differently, so the comparison with them uses only one port.
        if (host.engine().isAtLeast(28)) {
            db.exposing("53/udp", "7000-7002");
        }
        db.start();
        var web = host.run("web").image("bare").env("MY_DB_PORT_5432_TCP_PORT", "mine");
        var oracle = linesOf(host.run("web")
                .image("bare")
                .env("MY_DB_PORT_5432_TCP_PORT", "mine")
                .options("--link=db:my-db"));

        assertThat(oracle)
                .contains("MY_DB_PORT_5432_TCP_PORT=mine", "MY_DB_NAME=/web/my-db", "MY_DB_ENV_PASSWORD=a\"b\\ é&<$1>");
        assertThat(linesOf(web.label("netmoor.links", "db:my-db"))).containsExactlyInAnyOrderElementsOf(oracle);
        assertThat(host.netmoor().log()).doesNotContain("é&<");
    }

    @Scenario
    void execHealthChecksAndRestartsGetTheVariablesToo(Host host) {
        var db = host.run("db").exposing(5432).start();
        var web = host.run("web")
                .label("netmoor.links", "db")
                .options("--health-cmd=test -n \"$DB_PORT\"", "--health-interval=200ms")
                .start();

        assertThat(web.exec("sh", "-c", "echo $DB_PORT_5432_TCP_ADDR"))
                .isEqualTo(db.address().toString());
        assertThat(host.docker("exec", "--env=DB_PORT=mine", "web", "env").lines())
                .filteredOn(line -> line.startsWith("DB_PORT="))
                .containsExactly("DB_PORT=mine");
        eventually(() ->
                assertThat(web.inspect().at("/State/Health/Status").asText()).isEqualTo("healthy"));

        db.remove();
        host.run("takes-its-address").start();
        var successor = host.run("db").exposing(5433).start();
        web.restart();
        assertThat(web.environment())
                .containsEntry("DB_PORT", "tcp://" + successor.address() + ":5433")
                .doesNotContainKey("DB_PORT_5432_TCP");
    }

    @Scenario
    @Tag("docker28")
    void aLinkWaitsForItsPeerButNotForEverAndNotInACircle(Host host) {
        var patient = List.of("docker", "run", "--detach", "--env=NETMOOR_WAIT=120", "--expose=80");
        var one = host.spawn("one", words(patient, "--name=one", "--label=netmoor.links=two", "busybox"));
        var lonely = host.run("lonely")
                .label("netmoor.links", "absent")
                .env("NETMOOR_WAIT", 1)
                .command("env")
                .runToEnd();

        assertThat(lonely.orFail()).contains("PATH=").doesNotContain("ABSENT_");
        assertThat(host.netmoor().log())
                .contains("no running container is absent; it starts without that link, because it has waited for 1 s");
        assertThat(one.isRunning()).isTrue();

        host.exec(words(patient, "--name=two", "--label=netmoor.links=one", "busybox"));

        assertThat(one.awaitExit()).isZero();
        assertThat(host.netmoor().log()).contains("it starts without that link, because the peer is waiting for it");
        assertThat(host.docker("exec", "one", "env")).contains("TWO_PORT=tcp://");
        assertThat(host.run("typo")
                        .label("netmoor.links", "one")
                        .env("NETMOOR_WAIT", "1m")
                        .runToEnd()
                        .err())
                .contains("NETMOOR_WAIT is not a whole number of seconds");
    }

    @Scenario
    @HostWith({HostOption.RUNTIME, HostOption.USERNS_REMAP})
    @Tag("long")
    void aComposeStackStartsInAnyOrderUnderUsernsRemap(Host host) throws IOException {
        var file = host.newDirectory().resolve("compose.yaml");
        Files.writeString(file, """
                name: shop
                services:
                  web:
                    image: busybox
                    runtime: netmoor
                    read_only: true
                    scale: 2
                    command: [sh, -c, 'cat /dev/netmoor/status; echo $$DB_PORT $$DB_ENV_USER; exec sleep infinity']
                    labels: {netmoor.links: db, netmoor.egress: 5432 to db}
                  db:
                    image: busybox
                    expose: [5432]
                    environment: {USER: shop}
                    labels: {netmoor.share-env: USER}
                """);

        host.sh("\"$LAB_CACHE\"/docker-28/usr/libexec/docker/cli-plugins/docker-compose --file " + file
                + " up --detach");

        var address = host.docker("exec", "shop-db-1", "hostname", "-i");
        for (var web : List.of("shop-web-1", "shop-web-2")) {
            eventually(() -> assertThat(host.docker("logs", web)).isEqualTo("ready\ntcp://" + address + ":5432 shop"));
        }
    }

    private static List<String> linesOf(ContainerSpec container) {
        return container
                .runToEnd()
                .orFail()
                .lines()
                .filter(line -> line.startsWith("MY_DB_"))
                .toList();
    }

    private static Object[] words(List<String> first, String... rest) {
        return Stream.concat(first.stream(), Stream.of(rest)).toArray();
    }
}
