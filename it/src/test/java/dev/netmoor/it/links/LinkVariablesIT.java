package dev.netmoor.it.links;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

@HostWith(HostOption.IPV6)
class LinkVariablesIT {
    @Scenario
    @OnBothEngines
    void linkVariablesAndNamesEqualThoseOfDockersLink(Host host) {
        var db = host.run("db")
                .label("netmoor.share-env", "*")
                .env("POSTGRES_DB", "shop")
                .env("EMPTY", "")
                .env("HOME", "/db")
                .options("--hostname", "pg1", "--domainname", "example.org")
                .serving(5432)
                .exposing(5432);
        // Older engines order ports differently, so the comparison with them uses only one port.
        if (host.engine().isAtLeast(28)) {
            db.exposing("53/udp", 80, "7000-7002", "6000-6001/udp", 9000, "9001/udp", "3868/sctp");
        }
        db.start();
        var legacy = host.run("web")
                .options("--link", "db:my-db")
                .label("netmoor.docker-links", "on")
                .start();
        var oracle = Maps.filterKeys(legacy.environment(), name -> name.startsWith("MY_DB_"));
        assertThat(oracle).containsKeys("MY_DB_PORT", "MY_DB_NAME", "MY_DB_ENV_POSTGRES_DB");
        host.netmoor().awaitConverged();
        var expected = new HashMap<>(oracle);
        expected.put("NETMOOR_CONTAINER", "web");
        assertThat(legacy.linkVariables()).isEqualTo(expected);
        var dockersNames = namesIn(legacy);
        assertThat(dockersNames).containsExactly("my-db", "pg1", "db");

        legacy.remove();
        var web = host.run("web").label("netmoor.links", "db:my-db").start();
        host.netmoor().awaitConverged();
        assertThat(web.linkVariables()).isEqualTo(expected);
        assertThat(namesIn(web)).isEqualTo(dockersNames);
        assertThat(web.connect("pg1", 5432).name()).isEqualTo("db");
        assertThat(host.netmoor().run("env", "web").orFail().lines())
                .containsExactlyInAnyOrderElementsOf(
                        expected.entrySet().stream().map(Object::toString).toList());
    }

    @Scenario
    void withLinksDelaysTheCommandUntilThePeerIsReachable(Host host) {
        var web = host.run("web")
                .label("netmoor.links", "db")
                .withLinks()
                .command(
                        "sh",
                        "-c",
                        "echo $DB_ENV_USER/$DB_ENV_PASSWORD; nc $DB_PORT_5432_TCP_ADDR $DB_PORT_5432_TCP_PORT")
                .start();
        var impatient = host.run("impatient")
                .label("netmoor.links", "absent")
                .env("NETMOOR_WAIT", 2)
                .withLinks()
                .command("echo", "ran")
                .runToEnd();
        assertThat(impatient.exitCode()).isEqualTo(1);
        assertThat(impatient.out()).isEmpty();
        assertThat(impatient.err()).contains("gave up", "absent");
        assertThat(web.logs()).isEmpty();

        // The peer is renamed only when its server listens, because a link does not wait for the peer's process.
        host.run("new")
                .on(host.createNetwork("back"))
                .label("netmoor.share-env", "USER")
                .env("USER", "shop")
                .env("PASSWORD", "secret")
                .exposing(5432)
                .serving(5432)
                .start()
                .rename("db");

        assertThat(web.awaitExit()).isZero();
        assertThat(web.logs()).startsWith("shop/\nnew 5432 ");
    }

    @Scenario
    void hostileValuesAreQuotedAndAppearInNoOtherOutput(Host host) {
        var values = Map.of(
                "SUBSTITUTION", "hush$(touch /ran)`touch /ran`${HOME}",
                "QUOTES", "hush'; touch /ran; '\"\\",
                "LINES", "hush\nexport INJECTED=1\r\n\ttouch /ran\n#",
                "TERMINAL", "hush\033[2J * ~ ; & |");
        var db = host.run("db").label("netmoor.share-env", "*").options("--hostname", "x\n10.6.6.6 bank");
        values.forEach(db::env);
        db.start();
        host.run("private").env("PASSWORD", "hush").start();
        var web = host.run("web").label("netmoor.links", "db, private").start();
        host.netmoor().awaitConverged();

        var variables = web.linkVariables();
        values.forEach((name, value) -> assertThat(variables).containsEntry("DB_ENV_" + name, value));
        assertThat(variables).containsKey("PRIVATE_NAME").doesNotContainKeys("INJECTED", "PRIVATE_ENV_PASSWORD");
        assertThat(web.file("/ran")).doesNotExist();
        assertThat(web.read("/etc/hosts")).contains(" db # netmoor").doesNotContain("10.6.6.6", "bank");
        assertThat(host.netmoor().run("env", "web").orFail().lines())
                .hasSize(variables.size())
                .noneMatch(line -> line.contains("\033"));
        assertThat(Stream.of("/v1/status", "/v1/containers", "/v1/containers/web", "/v1/containers/web/env", "/v1/diff")
                        .map(path -> host.netmoor().get(path).body()))
                .noneMatch(body -> body.contains("hush"));
        assertThat(host.netmoor().log()).contains("web").doesNotContain("hush");
    }

    private static List<String> namesIn(Container client) {
        var line = client.read("/etc/hosts")
                .lines()
                .filter(each -> each.contains("my-db"))
                .findFirst()
                .orElseThrow();
        return Stream.of(line.split("\\s+"))
                .skip(1)
                .takeWhile(word -> !word.equals("#"))
                .toList();
    }
}
