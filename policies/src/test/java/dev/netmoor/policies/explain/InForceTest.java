package dev.netmoor.policies.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.policies.TestHost;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class InForceTest {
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
                        host.ask("web", "db:5432", host.desiredOnHost()),
                        host.ask(OUTSIDE, "host:15432", host.desiredOnHost()),
                        host.ask(OUTSIDE, "host:8080", host.desiredOnHost())))
                .extracting(TraceResult::allowed, TraceResult::notInForce)
                .containsExactly(tuple(true, List.of()), tuple(false, List.of()), tuple(true, List.of()));
    }

    @ParameterizedTest
    @EnumSource(names = {"RULESET", "RULE_GROUP", "DEFAULT_DENY"})
    void aFirewallThatIsNotInForceBlocksNothing(Kind missing) {
        TraceResult result = host.ask(OUTSIDE, "host:15432", without(missing));

        assertThat(result.allowed()).isTrue();
        assertThat(result.notInForce())
                .singleElement()
                .asString()
                .startsWith("db: label netmoor.allow: the kernel lacks");
    }

    @Test
    void aCutoffBlocksBothDirections() {
        List<Resource> held = List.of(Cutoff.of(IpAddress.parse("172.17.0.2")));

        for (TraceResult result : List.of(host.ask("web", "db:5432", held), host.ask("db", OUTSIDE + ":443", held))) {
            assertThat(result.allowed()).isFalse();
            assertThat(result.reasons()).last().asString().contains("db", "cut off");
            assertThat(result.notInForce()).singleElement().asString().contains("label netmoor.allow");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"PORT", "IPTABLES_ACCEPT", "RULESET"})
    void aPortThatIsNotForwardedIsNotCalledAllowed(Kind missing) {
        TraceResult result = host.ask(OUTSIDE, "host:8080", without(missing));

        assertThat(result.allowed()).isFalse();
        assertThat(result.notInForce()).singleElement().asString().startsWith("web: label netmoor.publish");
    }

    @Test
    void aMissingAllowanceBlocks() {
        TraceResult result = host.ask("web", "db:5432", without(Kind.ALLOW_RULE));

        assertThat(result.allowed()).isFalse();
        assertThat(result.notInForce()).singleElement().asString().contains("allow 5432/tcp");
    }

    @Test
    void whatNoSettingAsksForAnyMoreStillCounts() {
        List<Resource> earlier = host.desiredOnHost();
        host.run("db", "netmoor.allow=none").at(2);
        TraceResult stillAllowed = host.ask(
                "web",
                "db:5432",
                Stream.concat(earlier.stream(), host.desiredOnHost().stream())
                        .distinct()
                        .toList());
        host.run("db").at(2);
        TraceResult stillBlocked = host.ask("web", "db:80", earlier);

        assertThat(List.of(stillAllowed, stillBlocked))
                .extracting(TraceResult::allowed)
                .containsExactly(true, false);
        assertThat(List.of(stillAllowed, stillBlocked))
                .allSatisfy(result -> assertThat(result.notInForce())
                        .singleElement()
                        .asString()
                        .contains("still holds"));
    }

    private List<Resource> without(Kind kind) {
        return host.desiredOnHost().stream()
                .filter(resource -> resource.kind() != kind)
                .toList();
    }
}
