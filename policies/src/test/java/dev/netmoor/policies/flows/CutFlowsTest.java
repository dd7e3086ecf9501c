package dev.netmoor.policies.flows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.policies.TestHost;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CutFlowsTest {
    private final TestHost host = new TestHost();
    private final TestFlows flows = new TestFlows(host);

    @BeforeEach
    void start() {
        host.run("db").service("shop", "db", 1);
        host.run("web1").service("shop", "web", 1);
        host.run("web2").service("shop", "web", 2);
        host.run("job");
    }

    @Test
    void onlyFlowsThatPassNowAndWouldNotAreCut() {
        flows.allowed("web1", "db", "5432");
        flows.allowed("job", "db", "5432");
        flows.allowed("host", "db", "22");
        flows.use("{version: 1, containers: [{match: {name: db}, allow: [5432 from any]}]}");

        assertThat(cutBy("{match: {name: db}, allow: [5432 from web]}")).containsExactly("job > db");
    }

    @Test
    void endingAnAuditCutsWhatItLetThrough() {
        flows.allowed("job", "db", "5432");
        flows.use("{version: 1, containers: [{match: {name: db}, allow: none, firewall: audit}]}");

        assertThat(cutBy("{match: {name: db}, allow: [22 from host], firewall: audit}"))
                .isEmpty();
        assertThat(cutBy("{match: {name: db}, allow: none}")).containsExactly("job > db");
    }

    @Test
    void aNamedServerIsKeptByItsNameOrByItsAddress() {
        flows.toName("job", "api.example.com", "11.0.0.1", "443");
        flows.toName("job", "cdn.example.org", "11.0.0.2", "443");
        flows.toName("job", "ads.example.net", "11.0.0.3", "443");

        assertThat(cutBy("{match: {name: job}, egress: ['443 to dns:*.example.com', 443 to 11.0.0.2]}"))
                .containsExactly("job > ads.example.net");
    }

    @Test
    void anotherReplicaStandsInForOneThatHasGoneAndOtherFlowsAreCountedAsUnjudged() {
        flows.allowed("web2", "db", "5432");
        flows.allowed("job", "db", "5432");
        host.remove("web2");
        host.remove("job");
        FlowExplainer before = flows.explainer();
        flows.use("{version: 1, containers: [{match: {name: db}, allow: none}]}");

        CutFlows result = CutFlows.of(flows.history(), before, flows.explainer());

        assertThat(result.cuts()).map(cut -> cut.flow().client().name()).containsExactly("web2");
        assertThat(result.cuts().get(0).reason().toString()).startsWith("db: policy.yaml:1: no item allows 5432/tcp");
        assertThat(result).returns(1, CutFlows::judged).returns(1, CutFlows::unjudged);
    }

    @Test
    void aFlowFromAnotherNetworkIsJudgedThroughThePublishedPort() {
        host.network("other", "");
        host.run("api", "netmoor.publish=8080:80").on("other");
        flows.allowed("job", "api", "80");

        assertThat(cutBy("{match: {name: api}, allow: [80 from job]}")).isEmpty();
        assertThat(cutBy("{match: {name: api}, allow: [80 from web]}")).containsExactly("job > api");
    }

    private List<String> cutBy(String rule) {
        FlowExplainer before = flows.explainer();
        flows.use("{version: 1, containers: [" + rule + "]}");
        return CutFlows.of(flows.history(), before, flows.explainer()).cuts().stream()
                .map(cut ->
                        cut.flow().client().name() + " > " + cut.flow().server().name())
                .toList();
    }
}
