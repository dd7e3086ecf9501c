package dev.netmoor.policies.templates;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.docker.Health;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.policies.TestHost;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TemplatesTest {
    private static final String POLICY =
            "templates: [{source: a.tmpl, target: /srv/a.conf, signal: {container: proxy, name: sighup}}]";

    private final TestHost host = new TestHost().network("back", "");

    @Test
    void addressesAreThoseThatTheSignalledContainerReaches() {
        host.run("one", "netmoor.service=web").on("bridge", "back").exposing("80", "53/udp");
        host.run("two", "netmoor.service=web").on("back").being(Health.STARTING);
        host.run("proxy").on("back");

        assertThat(
                        render(
                                "{% for m in members('web') %}{{ m.number }} {{ m.address }}:{{ m.ports[0] }}\n{% endfor %}{{ members('absent') | length }}"))
                .isEqualTo("1 172.18.0.2:80\n0");
    }

    @Test
    void aContainerThatStartsLaterIsSignalledAlthoughTheContentStaysTheSame() {
        host.policy(POLICY, "the same");
        host.desired();

        Sandbox proxy = host.run("proxy").build().sandbox();

        assertThat(host.desired().in(Scope.HOST, RenderedFile.class))
                .flatExtracting(file -> file.delivery().recipients())
                .containsExactly(proxy);
    }

    @Test
    void aLabelCannotAddALineAndTheEnvironmentIsOutOfSight() {
        host.run("app", "vhost=a.example\nroot /;<b>").env("PASSWORD=hunter2");

        assertThat(render("{{ containers[0].labels['vhost'] }}")).isEqualTo("a.example\\u000aroot /;<b>");
        assertThat(render("{{ containers }}")).doesNotContain("hunter2");
    }

    @Test
    void theHaproxyExampleListsEachHealthyMember() throws IOException {
        host.run("one", "netmoor.service=web");
        host.run("two", "netmoor.service=web");

        assertThat(render(Files.readString(Path.of("examples/haproxy.cfg.tmpl"))))
                .startsWith("defaults\n")
                .endsWith("roundrobin\n    server web-1 172.17.0.2:80\n    server web-2 172.17.0.3:80\n");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{{ containers[0].nmae }}",
                "{{ containers[0].name.getClass() }}",
                "{% include '/etc/passwd' %}",
                "{{ members('a b') }}",
                "{{ 1 | join(2) | abs }}",
                "{% macro a() %}{{ a() }}{% endmacro %}{{ a() }}",
                "{% for i in range(1, 200000) %}0123456789{% endfor %}"
            })
    void aFailureKeepsTheLastFileAndNamesTheSource(String template) {
        host.run("proxy");
        host.policy(POLICY, template);
        var lastGood = new RenderedFile("/srv/a.conf", "0123", null);

        assertThat(host.problems())
                .singleElement()
                .asString()
                .contains("error policy.yaml:2: a.tmpl", "stays as it is");
        assertThat(Diff.between(
                                Scope.HOST,
                                host.desired().in(Scope.HOST),
                                new Observed(List.of(lastGood), List.of()),
                                resource -> Provenance.unwanted(null))
                        .changes())
                .isEmpty();
    }

    @Test
    void aSyntaxErrorRefusesThePolicy() {
        assertThatThrownBy(() -> host.policy(POLICY, "fine\n{% fro x in y %}")).hasMessageContaining("a.tmpl:2");
    }

    private String render(String template) {
        host.policy(POLICY, template);
        assertThat(host.problems()).noneMatch(problem -> problem.startsWith("error"));
        return host.desired()
                .in(Scope.HOST, RenderedFile.class)
                .get(0)
                .delivery()
                .content();
    }
}
