package dev.netmoor.policies.flows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Direction;
import dev.netmoor.policies.TestHost;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlowExplainerTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "allow: [5432 from web]                  | ALLOWED | db: policy.yaml:1: 5432/tcp from web",
                "allow: none                             | DROPPED | db: policy.yaml:1: no item allows 5432/tcp",
                "deny: [any from web]                    | DROPPED | db: policy.yaml:1: denies any from web",
                "allow: none, firewall: audit            | AUDITED | db: policy.yaml:1: no item allows 5432/tcp",
                "firewall: audit                         | ALLOWED | nothing",
                "firewall: audit                         | AUDITED | nothing",
                "allow: none                             | ALLOWED | nothing",
                "allow: none                             | AUDITED | nothing",
                "allow: none, firewall: audit            | ALLOWED | nothing",
                "allow: [5432 from web]                  | DROPPED | nothing",
                "allow: [5432 from web], firewall: audit | AUDITED | nothing"
            })
    void aSettingIsNamedOnlyWhileItGivesTheFlowItsVerdict(String settings, Verdict verdict, String expected) {
        TestHost host = new TestHost();
        host.run("db");
        host.run("web");
        TestFlows flows = new TestFlows(host);
        flows.use("{version: 1, containers: [{match: {name: db}, " + settings + "}]}");
        flows.add(
                flows.end("web"),
                flows.end("db"),
                TestFlows.port("5432"),
                verdict,
                verdict == Verdict.ALLOWED ? null : Direction.INBOUND);

        assertThat(flows.explainer()
                        .decidingSetting(flows.history().flows().get(0))
                        .map(Object::toString)
                        .orElse("nothing"))
                .startsWith(expected);
    }
}
