package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.policies.explain.TraceResult;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KernelVerdictTest {
    private static final String OUTSIDE = "203.0.113.9";

    private final TestHost host = new TestHost();

    @BeforeEach
    void start() {
        host.hasChain(Family.IPV4, Chain.Name.DOCKER_USER);
        host.run("db", "netmoor.allow=5432 from web").dockerPort("15432", 5432);
        host.run("web", "netmoor.publish=8080:80");
    }

    @Test
    void withEverythingInForceNothingIsMissed() {
        assertThat(Stream.of(
                        host.ask("web", "db:5432", host.wantedOnHost()),
                        host.ask(OUTSIDE, "host:15432", host.wantedOnHost()),
                        host.ask(OUTSIDE, "host:8080", host.wantedOnHost())))
                .extracting(TraceResult::allowed, TraceResult::notInForce)
                .containsExactly(tuple(true, List.of()), tuple(false, List.of()), tuple(true, List.of()));
    }

    @ParameterizedTest
    @EnumSource(names = {"RULESET", "RULE_GROUP", "DEFAULT_DENY"})
    void aFirewallThatIsNotInForceBlocksNothing(Kind missing) {
        TraceResult verdict = host.ask(OUTSIDE, "host:15432", without(missing));

        assertThat(verdict.allowed()).isTrue();
        assertThat(verdict.notInForce())
                .singleElement()
                .asString()
                .startsWith("db: label netmoor.allow: the kernel lacks");
    }

    @Test
    void aCutoffBlocksBothDirections() {
        List<Resource> held = List.of(Cutoff.of(IpAddress.parse("172.17.0.2")));

        for (TraceResult verdict : List.of(host.ask("web", "db:5432", held), host.ask("db", OUTSIDE + ":443", held))) {
            assertThat(verdict.allowed()).isFalse();
            assertThat(verdict.reasons()).last().asString().contains("db", "cut off");
            assertThat(verdict.notInForce()).singleElement().asString().contains("label netmoor.allow");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"PORT", "IPTABLES_ACCEPT", "RULESET"})
    void aPortThatIsNotForwardedIsNotCalledAllowed(Kind missing) {
        TraceResult verdict = host.ask(OUTSIDE, "host:8080", without(missing));

        assertThat(verdict.allowed()).isFalse();
        assertThat(verdict.notInForce()).singleElement().asString().startsWith("web: label netmoor.publish");
    }

    @Test
    void aMissingAllowanceBlocks() {
        TraceResult verdict = host.ask("web", "db:5432", without(Kind.ALLOW_RULE));

        assertThat(verdict.allowed()).isFalse();
        assertThat(verdict.notInForce()).singleElement().asString().contains("allow 5432/tcp");
    }

    @Test
    void whatNoSettingAsksForAnyMoreStillCounts() {
        List<Resource> earlier = host.wantedOnHost();
        host.run("db", "netmoor.allow=none").at(2);
        TraceResult stillAllowed = host.ask(
                "web",
                "db:5432",
                Stream.concat(earlier.stream(), host.wantedOnHost().stream())
                        .distinct()
                        .toList());
        host.run("db").at(2);
        TraceResult stillBlocked = host.ask("web", "db:80", earlier);

        assertThat(List.of(stillAllowed, stillBlocked))
                .extracting(TraceResult::allowed)
                .containsExactly(true, false);
        assertThat(List.of(stillAllowed, stillBlocked))
                .allSatisfy(verdict -> assertThat(verdict.notInForce())
                        .singleElement()
                        .asString()
                        .contains("still holds"));
    }

    private List<Resource> without(Kind kind) {
        return host.wantedOnHost().stream()
                .filter(resource -> resource.kind() != kind)
                .toList();
    }
}
