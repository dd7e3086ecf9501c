package dev.netmoor.policies.suggest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.flows.CutFlows;
import dev.netmoor.policies.flows.FlowExplainer;
import dev.netmoor.policies.flows.TestFlows;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SuggestionTest {
    private static final String AUDIT = "netmoor.firewall=audit";

    private final TestHost host = new TestHost();
    private final TestFlows flows = new TestFlows(host);
    private String policy = "version: 1\n";

    @BeforeEach
    void start() {
        host.run("shop-db-1").service("shop", "db", 1);
        host.run("shop-web-1", AUDIT).service("shop", "web", 1).dockerPort("8080", 80);
        host.run("shop-web-2", AUDIT).service("shop", "web", 2);
    }

    @Test
    void namesServicesAndDnsNamesAndMergesPortsAndInternetClients() {
        flows.allowed("shop-web-1", "shop-db-1", "5432");
        flows.allowed("shop-web-2", "shop-db-1", "5433");
        flows.allowed("host", "shop-db-1", "icmp");
        flows.allowed("11.0.0.1", "shop-web-1", "80");
        flows.allowed("11.0.0.2", "shop-web-1", "80");
        flows.allowed("10.0.0.9", "shop-web-1", "80");
        flows.allowed("shop-web-1", "11.0.0.7", "443");
        flows.toName("shop-web-1", "api.example.com", "11.0.0.7", "443");
        flows.allowed("shop-web-1", "11.0.0.8", "123/udp");
        flows.add(
                flows.end("shop-web-1"),
                flows.end("shop-db-1"),
                TestFlows.port("22"),
                Verdict.DROPPED,
                Direction.INBOUND);

        Suggestion suggestion = enforced();

        assertThat(suggestion.text())
                .startsWith("# Written by netmoor suggest from the flows since 2026")
                .endsWith("""

                version: 1
                containers:
                  - match: {project: shop, service: db}
                    # Dropped, and still not allowed: 22/tcp from web.
                    allow: [icmp from host, 5432-5433 from web]
                    egress: none
                    firewall: enforce
                  - match: {project: shop, service: web}
                    allow: [80 from 10.0.0.9, 80 from @internet]
                    egress: [123/udp to 11.0.0.8, 5432-5433 to db, 443 to dns:api.example.com]
                    firewall: enforce
                """);
        assertThat(suggestion.warnings()).isEmpty();
        assertThat(flows.passes("shop-db-1", "shop-web-1:80")).isFalse();
    }

    @Test
    void servicesOfOneNameStayApartAndKeywordsAreAvoided() {
        host.run("blog-db-1").service("blog", "db", 1);
        host.run("shop-host-1").service("shop", "host", 1);
        host.run("backup");
        flows.allowed("shop-web-1", "blog-db-1", "5432");
        flows.allowed("backup", "shop-db-1", "5432");
        flows.allowed("shop-host-1", "shop-db-1", "22");

        assertThat(enforced().text())
                .contains(
                        "{name: backup}\n    allow: none\n    egress: [5432 to db.shop]",
                        "{project: blog, service: db}\n    allow: [5432 from web.shop]",
                        "{project: shop, service: db}\n    allow: [5432 from backup, 22 from host.shop]",
                        "egress: [5432 to db.blog]");
    }

    @Test
    void aPrivateAnswerGetsItsAddressTooAndTheHostGetsItsName() {
        flows.toName("shop-web-1", "ldap.corp.example", "10.0.0.5", "636");
        flows.toName("shop-web-1", "me.example", "host", "25");

        assertThat(enforced().text())
                .contains("egress: [636 to 10.0.0.5, 636 to dns:ldap.corp.example, 25 to dns:me.example, 25 to host]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"*.example.com", "a.example, any to any", "a]\nhost: {}", "a\u2028b: c", "\u001b[2J", "a\ud800"})
    void aLookedUpNameCannotAddAnything(String name) {
        flows.toName("shop-web-1", name, "11.0.0.7", "443");

        Suggestion suggestion = enforced();

        assertThat(suggestion.text())
                .contains("    egress: [443 to 11.0.0.7]\n")
                .matches("[ -~\n]*");
        assertThat(suggestion.text().lines().filter(line -> !line.strip().startsWith("#")))
                .hasSize(7);
    }

    @Test
    void aServiceLabelThatNoRuleCanMatchGivesWayToTheName() {
        host.run("odd").service("shop", "*}\n  - match: {name", 1);
        flows.allowed("odd", "shop-db-1", "5432");

        assertThat(enforced().text()).contains("- match: {name: odd}", "allow: [5432 from odd]");
    }

    @Test
    void aNetworkThatCouldNotBeSeenStaysOpen() {
        host.network("quiet", "");
        host.run("cache").on("quiet");
        host.run("app").on("quiet");
        flows.allowed("app", "11.0.0.7", "443");

        Suggestion suggestion = enforced("app");

        assertThat(suggestion.text()).contains("egress: [443 to 11.0.0.7, any to network:quiet]");
        assertThat(suggestion.warnings())
                .satisfiesExactly(
                        first ->
                                assertThat(first).startsWith("app: Connections within the network quiet were not seen"),
                        second -> assertThat(second).startsWith("app: Its lookups were not seen"));
        assertThat(flows.passes("app", "cache:6379")).isTrue();
    }

    @Test
    void whatNoItemCanNameIsLeftOutWithAWarning() {
        host.run("boring_wozniak");
        flows.allowed("boring_wozniak", "shop-db-1", "5432");
        host.remove("boring_wozniak");
        flows.add(flows.end("shop-web-1"), flows.end("shop-db-1"), new FlowPort(6, null), Verdict.ALLOWED, null);
        flows.add(flows.end("shop-web-1"), flows.end("shop-db-1"), new FlowPort(47, null), Verdict.ALLOWED, null);

        Suggestion suggestion = suggest("db");

        assertThat(suggestion.text()).contains("allow: none").doesNotContain("wozniak");
        assertThat(String.join("\n", suggestion.warnings()))
                .contains("5432/tcp from a container of ", "add tcp from web.", "protocol 47, which no item can name");
    }

    @Test
    void aFlowThatTheClientAuditedAndTheServerDroppedIsNotKept() {
        FlowPort ssh = TestFlows.port("22");
        flows.add(flows.end("shop-web-1"), flows.end("shop-db-1"), ssh, Verdict.AUDITED, Direction.OUTBOUND);
        flows.add(flows.end("shop-web-1"), flows.end("shop-db-1"), ssh, Verdict.DROPPED, Direction.INBOUND);

        assertThat(suggest().text()).doesNotContain("allow: [", "egress: [").contains("not allowed: 22/tcp from web");
    }

    @Test
    void aContainerInAnothersNamespaceGetsNoRuleOfItsOwn() {
        host.run("sidecar", AUDIT).sharing("shop-db-1");

        assertThat(suggest().text()).contains("service: db}").doesNotContain("sidecar");
        assertThat(suggest("sidecar").text()).contains("service: db}").doesNotContain("sidecar");
    }

    @Test
    void aGatewayGetsNoFirewall() {
        host.run("vpn");
        host.run("torrent", "netmoor.routes=default via vpn");
        flows.allowed("vpn", "11.0.0.7", "1194/udp");

        Suggestion suggestion = suggest();

        assertThat(suggestion.text()).doesNotContain("{name: vpn}");
        assertThat(suggestion.warnings()).singleElement().asString().contains("cannot be a gateway");
    }

    @Test
    void theRestOfThePolicyStaysWithItsCommentsAndASecondRunChangesNothing() {
        flows.allowed("shop-web-1", "shop-db-1", "5432");
        use("""
                # Our host.
                version: 1
                x-ping: &ping [icmp from host]
                containers:
                # The database.
                - match: {service: db}
                  allow: [any from any]  # too wide
                  hosts: [api.internal=10.9.0.4]
                - match: {service: web}
                  firewall: audit

                # Everything.
                - match: {name: "*"}
                  allow: *ping
                host:
                  routes: [blackhole 10.66.0.0/16]  # unused
                """);

        String text = enforced().text();

        assertThat(text).endsWith("""

                # Our host.
                version: 1
                x-ping: &ping [icmp from host]
                containers:
                - match: {project: shop, service: db}
                  # Also allowed by a rule below: icmp from host.
                  allow: [5432 from web]
                  egress: none
                  firewall: enforce
                - match: {project: shop, service: web}
                  # Also allowed by a rule below: icmp from host.
                  allow: none
                  egress: [5432 to db]
                  firewall: enforce
                # The database.
                - match: {service: db}
                  hosts: [api.internal=10.9.0.4]

                # Everything.
                - match: {name: "*"}
                  allow: *ping
                host:
                  routes: [blackhole 10.66.0.0/16]  # unused
                """);
        assertThat(suggest().text()).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{version: 1, host: {routes: [blackhole 10.66.0.0/16]}, containers: [{match: {service: db}, allow: [22 from any]}]}",
                "{\"version\": 1,\n\"host\": {\"routes\": [\"blackhole 10.66.0.0/16\"]}\n}",
                "---\r\nversion: 1\r\nhost:\r\n  routes: [blackhole 10.66.0.0/16]\r\n...\r\n",
                "  version: 1\n  Containers:\n  host: {routes: [blackhole 10.66.0.0/16]}",
                "version: 1\ncontainers: []\nhost: {routes: [blackhole 10.66.0.0/16]}",
                "version: 1\ncontainers:\n  -\n    match: {service: db}\n    ALLOW: &a\n    - 22 from any\n"
                        + "  - {match: {name: x}, allow: *a}\nhost: {routes: [blackhole 10.66.0.0/16]}",
                "x-r: &r [{match: {service: db}, allow: [22 from any]}]\nversion: 1\ncontainers: *r\n"
                        + "host: {routes: [blackhole 10.66.0.0/16]}",
                "x-t: &t {containers: [{match: {service: db}, allow: [22 from any]}]}\nversion: 1\n<<: *t\n"
                        + "host: {routes: [blackhole 10.66.0.0/16]}"
            })
    void aPolicyInAnyStyleKeepsItsMeaning(String base) {
        flows.allowed("shop-web-1", "shop-db-1", "5432");
        use(base);

        enforced();

        assertThat(flows.inventory().policy().host().settings().items()).hasSize(1);
        assertThat(flows.passes("shop-web-1", "shop-db-1:22")).isFalse();
        assertThat(flows.passes("host", "shop-db-1:22")).isFalse();
    }

    @Test
    void aNameSelectsWhoGetsARuleAndTheOthersStayInAudit() {
        flows.allowed("shop-web-1", "shop-db-1", "5432");
        use("version: 1\ncontainers:\n  - match: {project: shop}\n    firewall: audit\n    egress: none\n");

        assertThat(enforced("shop-db-1").text())
                .contains("service: db}", "  - match: {project: shop}\n    firewall: audit\n")
                .doesNotContain("service: web}");
        assertThat(flows.passes("host", "shop-db-1:22")).isFalse();
        assertThatThrownBy(() -> suggest("bd"))
                .hasMessageStartingWith("no container, service or project is named \"bd\"");
    }

    private void use(String text) {
        policy = text;
        flows.use(text);
    }

    private Suggestion suggest(String... names) {
        return Suggestion.of(
                flows.inventory(),
                flows.converged(),
                flows.history(),
                new PolicyText("policy.yaml", policy),
                List.of(names));
    }

    /** Puts the suggestion in force, and checks that it has no error and keeps every flow. */
    private Suggestion enforced(String... names) {
        FlowExplainer before = flows.explainer();
        Suggestion suggestion = suggest(names);
        use(suggestion.text());
        assertThat(flows.desired().problems())
                .filteredOn(problem -> problem.isError())
                .isEmpty();
        assertThat(CutFlows.of(flows.history(), before, flows.explainer()))
                .returns(List.of(), CutFlows::cuts)
                .returns(0, CutFlows::unjudged);
        return suggestion;
    }
}
