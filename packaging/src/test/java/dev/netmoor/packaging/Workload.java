package dev.netmoor.packaging;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;

/** Every kind of state, arranged so that it takes each privilege that a confined daemon is left with. */
record Workload(Host host, Container web, Container db) {
    private static final String POLICY = """
            version: 1
            host: {hosts-file: /etc/hosts, dns: on, routes: [blackhole 10.66.0.0/16]}
            services: {web: {vip: 10.96.0.10, ports: [80/tcp]}}
            templates: [{source: db.tmpl, target: /etc/proxy/db.conf, signal: {container: web}}]
            """;
    private static final String RELOADING_SERVER =
            "trap 'touch /tmp/reloaded' HUP; serve web 80 & while ! wait; do :; done";
    private static final String FLOATING = "192.0.2.50";
    private static final String FORMER_HOLDER = "02:00:00:00:00:50";

    /** The template's target is in another user's directory, as BIRD's configuration is. */
    static void configure(Host host, String morePolicy) {
        host.exec("sh", "-ec", """
                mkdir -p /etc/netmoor
                echo "$0" >/etc/netmoor/policy.yaml
                echo '{% for db in members("db") %}{{ db.address }}{% endfor %}' >/etc/netmoor/db.tmpl
                install -d -m 750 -o nobody /etc/proxy
                """, POLICY + morePolicy);
        host.client().exec("ip", "neighbor", "add", FLOATING, "lladdr", FORMER_HOLDER, "dev", "eth0", "nud", "stale");
    }

    /** Waits for the network "backend", and then until all is in force. */
    static Workload start(Host host) {
        eventually(() -> host.docker("network", "inspect", "backend"));
        var db = host.run("db")
                .options("--restart=always", "--network", "backend")
                .label("netmoor.allow", "5432 from web")
                .exposing(5432)
                .serving(5432)
                .start();
        var web = host.run("web")
                .options("--restart=always", "--user=nobody")
                .label("netmoor.links", "db")
                .label("netmoor.localhost", "db:5432")
                .label("netmoor.publish", "8080:80")
                .label("netmoor.floating-ip", FLOATING)
                .label("netmoor.routes", "10.8.0.0/24 via 172.17.0.1")
                .label("netmoor.neighbors", "172.17.0.200=02:00:00:00:00:01")
                .label("netmoor.service", "web")
                .label("netmoor.dns", "on")
                .command("sh", "-c", RELOADING_SERVER)
                .start();
        // Before any traffic, which would teach the client as well.
        eventually(
                () -> assertThat(host.client().ip("neighbor show " + FLOATING).toString())
                        .as("the floating address is announced")
                        .contains("lladdr")
                        .doesNotContain(FORMER_HOLDER));
        var workload = new Workload(host, web, db);
        workload.awaitInForce();
        return workload;
    }

    static void awaitConverged(Host host) {
        Eventually.await("netmoor converges")
                .ignoreException(UncheckedIOException.class)
                .untilAsserted(() -> {
                    var status = host.netmoor().status();
                    assertThat(status.path("problems")).isEmpty();
                    assertThat(status.path("state").asText()).isEqualTo("converged");
                });
    }

    void awaitInForce() {
        eventually(() -> assertThat(host.client().probe(host.address(), 8080)).isEqualTo(ANSWERED));
        awaitConverged(host);
        eventually(() -> {
            assertThat(web.connect("db", 5432).name()).isEqualTo("db");
            assertThat(web.probe(Ip.of("127.0.0.1"), 5432)).isEqualTo(ANSWERED);
            assertThat(web.read("/dev/netmoor/env")).contains("DB_PORT=tcp://" + db.address() + ":5432");
            assertThat(web.netmoorRoutes()).contains("10.8.0.0/24 via 172.17.0.1");
            assertThat(web.netmoorNeighbors()).contains("172.17.0.200=02:00:00:00:00:01");
            assertThat(web.execFromHost("dig", "+short", "+tries=1", "@127.0.0.109", "db"))
                    .isEqualTo(db.address().toString());
            assertThat(host.client().probe(Ip.of(FLOATING), 80)).isEqualTo(ANSWERED);
            assertThat(host.probe(Ip.of("10.96.0.10"), 80)).isEqualTo(ANSWERED);
            assertThat(host.probe(Ip.of("127.0.0.1"), 8080)).isEqualTo(ANSWERED);
            assertThat(host.netmoorRoutes()).contains("blackhole 10.66.0.0/16");
            assertThat(host.file("/etc/hosts")).content().contains("db.netmoor.internal");
            assertThat(host.exec("dig", "+short", "+tries=1", "@127.0.0.109", "db.netmoor.internal"))
                    .isEqualTo(db.address().toString());
        });
    }

    /** Breaks what only root's power over other users can mend. */
    void assertRepairsWhatOthersOwn() throws IOException {
        Files.deleteIfExists(web.file("/tmp/reloaded"));
        host.sh("chown nobody /etc/proxy/db.conf; echo vandalised >/etc/proxy/db.conf");
        // As under userns-remap, where the host's root can create nothing there.
        Files.setAttribute(web.file("/dev"), "unix:uid", 1000);
        Files.setAttribute(web.file("/dev"), "unix:gid", 1001);
        web.execFromHost("nft", "flush ruleset");
        host.docker("exec", "--user=root", "web", "mv", "/dev/netmoor", "/dev/moved");

        var variables = web.file("/dev/netmoor/env");
        eventually(() -> {
            assertThat(host.file("/etc/proxy/db.conf")).hasContent(db.address().toString());
            assertThat(web.file("/tmp/reloaded")).as("the signal's trace").exists();
            assertThat(variables).exists();
            assertThat(web.probe(Ip.of("127.0.0.1"), 5432)).isEqualTo(ANSWERED);
        });
        assertThat(Files.readAttributes(variables, "unix:uid,gid"))
                .containsEntry("uid", 1000)
                .containsEntry("gid", 1001);
    }
}
