package dev.netmoor.it.flows;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Browser;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;

/** Tests the status page's map of flows in Chromium, with real packets. Screenshots are saved in target/screenshots. */
class FlowMapIT {
    private static final String PAGE = "http://127.0.0.1:9416/";
    private static final String MARKUP = "<img src=x>";
    private static final List<String> PROJECTS = List.of("billing", "blog", "chat", "shop", "wiki");
    private static final List<String> SERVICES =
            List.of("proxy", "web", "api", "worker", "cron", "db", "cache", "queue", "search");
    private static final List<String> CALLS = List.of(
            "proxy web",
            "proxy api",
            "web cache",
            "web search",
            "api db",
            "api cache",
            "api queue",
            "api search",
            "worker queue",
            "worker db",
            "cron api",
            "cron queue");

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    void theMapShowsEachVerdictAndExplainsTheChosenEdge(Host host, Client client) {
        host.netmoor().start();
        var browser = new Browser(host);
        var map = new FlowMap(browser);
        browser.emulate(1440, 900, "light");
        browser.open(PAGE + "?view=flows");
        browser.awaitText("#flow-notices", "No flow has been seen yet");
        browser.click("#views [data-view=status]");

        var web = service(host, "shop", "web", 1).options("-p", "8080:80").start();
        var db = service(host, "shop", "db", 1)
                .label("netmoor.allow", "80 from web")
                .start();
        var job = service(host, MARKUP, "job", 1)
                .label("netmoor.deny", "any to " + client.address())
                .label("netmoor.firewall", "audit")
                .start();
        client.serve(443);
        host.netmoor().awaitConverged();
        client.connect(host.address(), 8080);
        web.connect(db.address(), 80);
        job.connect(client.address(), 443);
        assertThat(job.probe(db.address(), 80)).isEqualTo(ProbeResult.TIMED_OUT);

        assertDetailsShowTheFirewall(browser, job);
        assertThat(requestsFor(browser, "cytoscape")).isZero();
        browser.click("#views [data-view=flows]");
        var dropped = MARKUP + "/job → shop/db: dropped";
        eventually(() -> assertThat(map.edges())
                .containsExactlyInAnyOrder(
                        "192.0.2.2 → shop/web: allowed",
                        "shop/web → shop/db: allowed",
                        MARKUP + "/job → 192.0.2.2: audited",
                        dropped));
        assertThat(requestsFor(browser, "cytoscape")).isOne();
        assertThat(map.groups()).containsExactlyInAnyOrder("From outside", "shop", MARKUP, "To outside");
        assertThat(map.lineStyles()).containsOnly("allowed triangle", "dropped triangle-tee", "audited diamond");

        map.clickEdge("shop/web → shop/db: allowed");
        browser.awaitText(".why", "is allowed now", "label netmoor.allow", "80/tcp from web");
        browser.screenshot("map");
        browser.click("#all-edges");
        assertKeyboardOpensTheDroppedEdge(browser);

        var places = map.places();
        db.connect(web.address(), 80);
        eventually(() -> assertThat(map.edges()).contains("shop/db → shop/web: allowed"));
        assertThat(map.places()).isEqualTo(places);

        browser.click("#verdicts [value=allowed]");
        browser.type("#project", "shop");
        assertThat(map.edges()).containsExactly(dropped);

        host.netmoor().applyPolicy("version: 1\nhost: {flows: off}\n");
        browser.awaitText("#flow-notices", "Flows are not being recorded", "host.flows: off");
        assertThat(browser.errors()).isEmpty();
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    @Tag("long")
    void theMapIsReadableWithFiftyContainers(Host host, Client client) {
        host.netmoor().start();
        client.sh("ip route add local 203.0.113.0/24 dev lo");
        host.sh("ip route replace 203.0.113.0/24 via " + client.address());
        client.serve(443);
        var containers = runFiftyContainers(host);
        host.netmoor().awaitConverged();
        sendTraffic(host, client, containers);

        var browser = new Browser(host);
        var map = new FlowMap(browser);
        browser.emulate(1440, 1100, "light");
        browser.open(PAGE + "?view=flows");

        eventually(() -> assertThat(map.edges()).hasSize(PROJECTS.size() * (CALLS.size() + 8)));
        assertThat(map.groups()).containsAll(PROJECTS).contains("From outside", "This machine", "To outside");
        assertThat(map.edges())
                .contains(
                        "shop/proxy → shop/web ×2: allowed",
                        "shop/proxy → shop/db: dropped",
                        "shop/worker → 20 of 101 public addresses: allowed",
                        "shop/cron → 203.0.113.1: audited");
        assertReadable(browser, 1440, "map-fifty");
        var light = map.labelColour();

        browser.emulate(1440, 1100, "dark");
        eventually(() -> assertThat(map.labelColour()).isNotEqualTo(light));
        browser.type(".edge", Browser.ENTER);
        browser.awaitText(".why", "is blocked now");
        assertReadable(browser, 1440, "map-fifty-dark");
        browser.click("#all-edges");

        browser.emulate(390, 2400, "light");
        assertReadable(browser, 390, "map-fifty-narrow");

        browser.emulate(1440, 900, "dark");
        browser.type("#project", "shop");
        assertThat(map.edges()).isNotEmpty().allMatch(edge -> edge.contains("shop/"));
        assertReadable(browser, 1440, "map-fifty-project");
        assertThat(browser.errors()).isEmpty();
    }

    private static ContainerSpec service(Host host, String project, String service, int number) {
        return host.run(project.replaceAll("\\W", "") + "-" + service + "-" + number)
                .label("com.docker.compose.project", project)
                .label("com.docker.compose.service", service)
                .label("com.docker.compose.container-number", number)
                .serving(80);
    }

    /** Returns the containers by "PROJECT SERVICE". Each project also has a second replica of web. */
    private static Map<String, Container> runFiftyContainers(Host host) {
        var containers = new HashMap<String, Container>();
        for (var project : PROJECTS) {
            for (var name : SERVICES) {
                var spec = service(host, project, name, 1);
                switch (name) {
                    case "proxy" -> spec.options("-p", publishedPortOf(project) + ":80");
                    case "db" -> spec.label("netmoor.allow", "80 from api, 80 from worker");
                    case "cron" ->
                        spec.label("netmoor.deny", "any to 203.0.113.0/24").label("netmoor.firewall", "audit");
                    default -> {}
                }
                containers.put(project + " " + name, spec.start());
            }
            containers.put(project + " web-2", service(host, project, "web", 2).start());
        }
        return containers;
    }

    /** Gives each project an edge for each of {@link #CALLS}, and eight more. */
    private static void sendTraffic(Host host, Client client, Map<String, Container> containers) {
        for (int index = 0; index < PROJECTS.size(); index++) {
            var project = PROJECTS.get(index) + " ";
            var next = PROJECTS.get((index + 1) % PROJECTS.size()) + " ";
            for (var call : CALLS) {
                var ends = call.split(" ");
                containers
                        .get(project + ends[0])
                        .connect(containers.get(project + ends[1]).address(), 80);
            }
            var proxy = containers.get(project + "proxy");
            proxy.connect(containers.get(project + "web-2").address(), 80);
            client.connect(host.address(), publishedPortOf(PROJECTS.get(index)));
            host.connect(proxy.address(), 80);
            containers.get(project + "api").connect(containers.get(next + "api").address(), 80);
            containers.get(project + "api").connect(client.address(), 443);
            for (int last = 20 * index + 1; last <= 20 * index + 20; last++) {
                containers.get(project + "worker").connect(Ip.of("203.0.113." + last), 443);
            }
            containers.get(project + "cron").connect(Ip.of("203.0.113.1"), 443);
            var db = containers.get(project + "db").address();
            assertThat(Probes.inParallel(List.of(proxy, containers.get(next + "worker")), from -> from.probe(db, 80))
                            .values())
                    .containsOnly(ProbeResult.TIMED_OUT);
        }
    }

    private static int publishedPortOf(String project) {
        return 8000 + PROJECTS.indexOf(project);
    }

    private static int requestsFor(Browser browser, String file) {
        return browser.evaluate(
                        "performance.getEntriesByType('resource').filter(each => each.name.includes(arguments[0])).length",
                        file)
                .asInt();
    }

    private static void assertDetailsShowTheFirewall(Browser browser, Container audited) {
        browser.evaluate("location.hash = 'container=' + arguments[0]", audited.name());
        eventually(() -> assertThat(browser.texts("#detail tr"))
                .contains("deny any to 192.0.2.2 label netmoor.deny", "firewall audit label netmoor.firewall"));
        browser.click("#close");
    }

    /** The dropped edge is the first in the list, and its client's project has markup in its name. */
    private static void assertKeyboardOpensTheDroppedEdge(Browser browser) {
        browser.type(".edge", Browser.ENTER);
        browser.awaitText(":focus", MARKUP + "/job → shop/db");
        browser.awaitText(".why", "is blocked now", "label netmoor.allow");
        assertThat(browser.evaluate("document.querySelectorAll('main img').length")
                        .asInt())
                .isZero();
        browser.screenshot("map-dropped");
        browser.type(":focus", Browser.ESCAPE);
        browser.awaitText(".edge:focus", "shop/db", "dropped", "80/tcp");
    }

    private static void assertReadable(Browser browser, int width, String screenshot) {
        var map = new FlowMap(browser);
        eventually(() -> assertThat(browser.evaluate("document.getElementById('map').getBoundingClientRect().right")
                        .asInt())
                .isLessThanOrEqualTo(width));
        assertThat(browser.evaluate("document.documentElement.scrollWidth").asInt())
                .isEqualTo(width);
        assertThat(map.obscuredNodes()).isEmpty();
        assertThat(map.labelHeightInPixels()).isGreaterThanOrEqualTo(10);
        browser.screenshot(screenshot);
    }
}
