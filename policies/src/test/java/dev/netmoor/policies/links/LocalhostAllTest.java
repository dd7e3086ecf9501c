package dev.netmoor.policies.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.policies.TestHost;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalhostAllTest {
    private final TestHost host = new TestHost();

    @Test
    void itWaitsForThePeerAndFollowsItsAddressAndItsPorts() {
        host.run("web", "netmoor.localhost=db");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("pending")
                .contains("no running container is db");

        host.run("db").exposing("5432", "53/udp", "7000-7001");
        assertThat(redirects())
                .containsExactlyInAnyOrder(
                        "5432/tcp -> 172.17.0.3:5432",
                        "53/udp -> 172.17.0.3:53",
                        "7000/tcp -> 172.17.0.3:7000",
                        "7001/tcp -> 172.17.0.3:7001");
        assertThat(host.problems()).isEmpty();

        host.run("db").exposing("3306");
        assertThat(redirects()).containsExactly("3306/tcp -> 172.17.0.4:3306");
    }

    @Test
    void acrossNetworksItOpensTheExposedPortsAsRanges() {
        host.network("back", "");
        host.run("web", "netmoor.localhost=label:role=db");
        host.run("db", "role=db").on("back").exposing("7000-7009");

        assertThat(host.desired().in(Scope.HOST, IsolationException.class))
                .extracting(IsolationException::ports)
                .containsExactly(Ports.parse("7000-7009"));
    }

    @Test
    void aPeerThatExposesNothingIsAnError() {
        host.run("web", "netmoor.localhost=db");
        host.run("db");

        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error")
                .contains("db exposes no port", "db:5432");
    }

    @Test
    void aLargeRangeIsReportedAndTheOtherPortsWork() {
        host.run("web", "netmoor.localhost=pbx");
        host.run("pbx").exposing("1000-3000/udp", "5060/udp");

        assertThat(redirects()).containsExactly("5060/udp -> 172.17.0.3:5060");
        assertThat(host.desired().problems()).singleElement().satisfies(problem -> {
            assertThat(problem.code()).isEqualTo(ProblemCode.TOO_MANY_PORTS);
            assertThat(problem.cause()).contains("1000-3000/udp");
        });
    }

    @Test
    void aPortOfTwoPeersIsAConflictUntilAnItemNamesItsPeer() {
        host.run("db").exposing("5432", "9100");
        host.run("cache").exposing("6379", "9100");
        host.run("web", "netmoor.localhost=db, cache");
        assertThat(redirects()).hasSize(3).contains("9100/tcp -> 172.17.0.2:9100");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error")
                .contains("cache loses 9100/tcp to db");

        host.run("web", "netmoor.localhost=db, cache, cache:9100");
        assertThat(redirects()).hasSize(3).contains("9100/tcp -> 172.17.0.3:9100");
        assertThat(host.problems()).isEmpty();
    }

    @Test
    void aPortThatTheClientExposesTooLeadsToThePeerWithANotice() {
        host.run("redis").exposing("6379");
        host.run("web", "netmoor.localhost=redis").exposing("6379");

        assertThat(redirects()).containsExactly("6379/tcp -> 172.17.0.2:6379");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("notice")
                .contains("exposes 6379/tcp itself");
    }

    @Test
    void ofAServiceItTakesThePortsOfTheFirstHealthyMember() {
        host.run("web", "netmoor.localhost=db");
        host.run("one", "netmoor.service=db").exposing("80", "81").being(Health.UNHEALTHY);
        assertThat(redirects()).isEmpty();
        assertThat(host.problems()).singleElement().asString().contains("no member of db is healthy");

        host.run("two", "netmoor.service=db").exposing("90");
        assertThat(redirects()).containsExactly("90/tcp -> 172.17.0.4:90");
    }

    @Test
    void aPeerOnTheHostsNetworkIsReachedOnTheHostsLoopback() {
        host.run("web", "netmoor.localhost=agent");
        host.run("agent").onHostNetwork().exposing("8125/udp");

        assertThat(redirects()).containsExactly("8125/udp -> 172.17.0.1:8125");
        assertThat(host.onHost(LoopbackForward.class))
                .singleElement()
                .asString()
                .contains("8125/udp");
    }

    @ParameterizedTest
    @ValueSource(strings = {"host", "any", "10.0.0.5", "5432", "6543=db", "db:"})
    void onlyAContainerCanStandWithoutAPort(String item) {
        host.run("web", "netmoor.localhost=" + item);

        assertThat(host.desired().problems()).extracting(Problem::code).containsExactly(ProblemCode.SETTING_INVALID);
    }

    private List<String> redirects() {
        return host.in("web", Redirect.class).stream()
                .map(redirect -> redirect.toString().replace("redirect 127.0.0.1:", ""))
                .toList();
    }
}
