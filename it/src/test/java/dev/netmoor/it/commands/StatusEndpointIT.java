package dev.netmoor.it.commands;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ObjectArrays;
import dev.netmoor.it.lab.Browser;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;

/** Tests the status page, metrics and log of a real daemon. Screenshots are saved in target/screenshots. */
class StatusEndpointIT {
    private static final String TOKEN = "correct-horse-battery-staple";
    private static final String DAEMON = "http://192.0.2.1:9416";

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    void thePageTheMetricsAndTheLogFollowAHost(Host host, Client client) throws IOException {
        var unguarded = host.netmoor().run("daemon", "--listen", "0.0.0.0:9416");
        assertThat(unguarded.exitCode()).isEqualTo(2);
        assertThat(unguarded.err()).contains("--token-file");

        var token = Files.writeString(host.newDirectory().resolve("token"), TOKEN + "\n");
        Object[] options = {
            "--listen", "0.0.0.0:9416", "--token-file", token, "--allow-host", "shop-1", "--log-format", "json"
        };
        host.exec("hostname", "shop-1");
        host.netmoor().start(options);
        var proxy = runShop(host);
        assertThat(statusOf(client)).isEqualTo("401");
        assertThat(statusOf(client, "--oauth2-bearer", TOKEN, "-H", "Host: shop-1"))
                .isEqualTo("200");
        assertThat(statusOf(client, "--oauth2-bearer", TOKEN, "-H", "Host: rebound.example"))
                .isEqualTo("403");

        var browser = new Browser(client);
        logIn(browser);
        assertPageShowsTheShop(browser);

        proxy.execFromHost("ip", "route", "del", "10.66.0.0/16");
        browser.awaitText("#changes .repair", "proxy", "repaired", "route blackhole 10.66.0.0/16");
        assertThat(client.exec("curl", "-sf", "--oauth2-bearer", TOKEN, DAEMON + "/metrics")
                        .lines())
                .contains(
                        "netmoor_repairs_total{kind=\"route\"} 1.0",
                        "netmoor_docker_connected 1.0",
                        "netmoor_container_problems{container=\"admin\",severity=\"error\"} 1.0");
        assertThat(new ObjectMapper()
                        .readerFor(JsonNode.class)
                        .<JsonNode>readValues(host.netmoor().log())
                        .readAll())
                .anyMatch(line -> line.path("repair").asBoolean()
                        && line.path("kind").asText().equals("route"))
                .anyMatch(line -> line.path("severity").asText().equals("error") && line.has("cure"));
        assertThat(host.netmoor().log()).doesNotContain(TOKEN, "hunter2");
        assertThemesAndNarrowLayoutWork(browser);

        host.netmoor().writePolicy("version: 1\nnonsense: true\n");
        browser.awaitText("#figures", "Has errors");
        host.netmoor().stop();
        host.netmoor().writePolicy("version: 1\n");
        browser.awaitText("#unreachable", "cannot be reached", "What you see is from");
        browser.screenshot("unreachable");
        host.docker("rm", "--force", "admin", "worker");
        host.netmoor().start(options);
        browser.awaitText("#verdict", "Converged");
        browser.awaitText("#changes", "Changes may be missing here", "repaired");
        assertThat(browser.texts("#unreachable, #problems")).isEmpty();
        assertThat(browser.errors()).isEmpty();
    }

    /** The README's picture, docs/status-page.png, is a copy of this scenario's screenshot. */
    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    @Tag("long")
    void thePageShowsAConvergedHost(Host host) {
        host.exec("hostname", "shop-1");
        host.netmoor().start();
        var front = host.createNetwork("front");
        var back = host.createNetwork("back");
        host.run("db")
                .on(back)
                .exposing(5432)
                .label("netmoor.allow", "5432 from label:tier=app")
                .start();
        host.run("queue")
                .on(back)
                .exposing(5672)
                .label("netmoor.allow", "5672 from label:tier=app")
                .start();
        host.run("worker")
                .on(back)
                .label("tier", "app")
                .label("netmoor.links", "queue, db")
                .start();
        for (var name : List.of("web-1", "web-2")) {
            host.run(name)
                    .on(front)
                    .exposing(8080)
                    .label("tier", "app")
                    .label("netmoor.links", "db")
                    .start();
        }
        host.run("proxy")
                .on(front)
                .label("netmoor.links", "web-1, web-2")
                .label("netmoor.publish", "80:8080, 443:8443")
                .start();
        host.netmoor().awaitConverged();

        var browser = new Browser(host);
        browser.emulate(1440, 900, "light");
        browser.open("http://127.0.0.1:9416/");

        browser.awaitText("#verdict", "Converged");
        browser.awaitText(".graph .port", "443/tcp");
        browser.awaitText("#changes li", "proxy", "443");
        assertThat(browser.texts("#containers tbody tr")).hasSize(6).allMatch(row -> row.contains("converged"));
        assertThat(browser.texts("#problems")).isEmpty();
        browser.screenshot("status-page");
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    @Tag("long")
    void thePageIsUsableWithFiveHundredContainers(Client client) {
        var built = Path.of("../reconciler/target").toAbsolutePath();
        var madeUp = client.spawn(
                "made-up-host",
                Path.of(System.getProperty("java.home"), "bin/java"),
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-cp",
                built.resolve("netmoor.jar") + ":" + built.resolve("test-classes"),
                "dev.netmoor.reconciler.http.MadeUpHost",
                500,
                9416);
        var browser = new Browser(client);
        eventually(() -> assertThat(madeUp.output()).contains("listening"));
        browser.emulate(1440, 1100, "dark");
        browser.open("http://127.0.0.1:9416/");

        browser.awaitText("#range", "1–25 of 500");

        assertThat(browser.texts(".tiles a")).hasSize(500);
        assertThat(browser.texts("#containers tbody tr").get(0)).contains("failing");
        browser.awaitText(".problem", "<img src=x>");
        assertThat(browser.evaluate("document.querySelectorAll('main img').length")
                        .asInt())
                .isZero();
        eventually(() -> assertThat(browser.texts("#changes li")).hasSize(200));
        browser.screenshot("many");

        browser.click("#next");
        browser.awaitText("#range", "26–50 of 500");
        browser.type("body", "/");
        browser.type(":focus", "20499");
        eventually(() -> assertThat(browser.texts(".graph .name")).containsExactlyInAnyOrder("app-499", "db"));

        browser.open("http://127.0.0.1:9416/#container=db");
        browser.awaitText("#detail", "more peers are not drawn");
        browser.open("http://127.0.0.1:9416/#container=plain");
        browser.awaitText("#detail", "plain", "unmanaged");
        browser.open("http://127.0.0.1:9416/#container=%3Cb%3Enobody");
        browser.awaitText("#detail", "there is no container named \"<b>nobody\"");
        browser.open("http://127.0.0.1:9416/#host");
        browser.awaitText("#detail tr", "present", "route blackhole 10.66.0.0/16");
        assertThat(browser.errors()).isEmpty();
    }

    /** Returns the proxy. The admin container wants the proxy's port, and the worker waits for a queue. */
    private static Container runShop(Host host) {
        var front = host.createNetwork("front");
        var back = host.createNetwork("back", "--internal");
        host.run("db")
                .on(back)
                .exposing(5432)
                .env("PASSWORD", "hunter2")
                .label("netmoor.share-env", "PASSWORD")
                .start();
        host.run("worker").on(back).label("netmoor.links", "queue, db").start();
        for (var name : List.of("web-1", "web-2")) {
            host.run(name).on(front).exposing(8080).label("netmoor.links", "db").start();
        }
        var proxy = host.run("proxy")
                .on(front)
                .label("netmoor.links", "web-1, web-2")
                .label("netmoor.publish", "443:8443, 30000-30099:40000-40099/udp")
                .label("netmoor.routes", "blackhole 10.66.0.0/16")
                .start();
        host.run("admin").on(front).label("netmoor.publish", "443:443").start();
        return proxy;
    }

    private static String statusOf(Client client, Object... options) {
        Object[] curl = {"curl", "-s", "-o", "/dev/null", "-w", "%{http_code}", DAEMON + "/v1/status"};
        return client.exec(ObjectArrays.concat(curl, options, Object.class));
    }

    private static void logIn(Browser browser) {
        browser.emulate(1440, 1080, "light");
        browser.open(DAEMON);
        browser.awaitText("#login", "needs its token");
        browser.type("#token", "wrong" + Browser.ENTER);
        browser.awaitText("#refusal", "refused");
        browser.screenshot("login");
        browser.type("#token", TOKEN + Browser.ENTER);
    }

    private static void assertPageShowsTheShop(Browser browser) {
        browser.awaitText("#verdict", "Failing", "1 error");
        browser.awaitText(".problem", "admin", "443", "proxy", "Cure");
        browser.awaitText(".graph .port", "30000-30099/udp");
        eventually(() -> assertThat(
                        browser.evaluate(
                                "[...document.querySelectorAll('.link')].map(link => link.dataset.from + '>' + link.dataset.to)"))
                .map(JsonNode::asText)
                .containsExactlyInAnyOrder(
                        "proxy>web-1", "proxy>web-2", "web-1>db", "web-2>db", "worker>queue", "worker>db"));

        browser.type("#containers a[href$=proxy]", Browser.ENTER);
        var range = "port 0.0.0.0:30000-30099/udp";
        eventually(() -> assertThat(browser.texts("#detail tr"))
                .anyMatch(row -> row.contains("present") && row.indexOf(range) < row.lastIndexOf(range)));
        browser.screenshot("detail");
        browser.type("#close", Browser.ESCAPE);
        eventually(() -> assertThat(browser.texts(":focus")).containsExactly("proxy"));
        browser.evaluate("document.activeElement.blur() ?? scrollTo(0, 0)");
    }

    private static void assertThemesAndNarrowLayoutWork(Browser browser) {
        var background = "getComputedStyle(document.body).backgroundColor";
        var light = browser.evaluate(background);
        browser.screenshot("failing");
        browser.emulate(390, 1500, "dark");
        assertThat(browser.evaluate(background)).isNotEqualTo(light);
        assertThat(browser.evaluate("document.documentElement.scrollWidth").asInt())
                .isEqualTo(390);
        browser.screenshot("narrow");
        browser.click("#theme");
        assertThat(browser.evaluate(background)).isEqualTo(light);
        browser.emulate(1440, 700, "dark");
    }
}
