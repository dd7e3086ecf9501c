package dev.netmoor.policies.firewall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.TestHost;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FirewallTest {
    private final TestHost host = new TestHost();

    @Test
    void aPeerIsFollowedAsItComesAndGoes() {
        host.run("db", "netmoor.allow=5432 from web");
        assertThat(host.onHost(DefaultDeny.class)).containsExactly("drop other inbound traffic of 172.17.0.2");
        assertThat(host.onHost(AllowRule.class)).isEmpty();
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("notice db: label netmoor.allow: no running container is web");
        assertThat(host.in("db", Readiness.class)).containsExactly(Readiness.READY);

        host.run("web");
        assertThat(host.onHost(AllowRule.class)).containsExactly("allow 5432/tcp from 172.17.0.3 to 172.17.0.2");
        assertThat(host.onHost(AddressBinding.class))
                .containsExactly("pin 172.17.0.2 to db-bridge", "pin 172.17.0.3 to web-bridge");

        host.stop("web");
        host.run("other").at(3);
        assertThat(host.onHost(AllowRule.class)).isEmpty();
        assertThat(host.onHost(BoundAddress.class)).containsExactly("reserve 172.17.0.2 for its owner");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "netmoor.allow=",
                "netmoor.allow=none",
                "netmoor.allow=80 form any",
                "netmoor.allow=80",
                "netmoor.alow=80 from any",
                "netmoor.allow=80 to any"
            })
    void whatIsEmptyOrCannotBeReadCloses(String label) {
        host.run("db", label);

        assertThat(host.onHost(DefaultDeny.class)).hasSize(1);
        assertThat(host.onHost(AllowRule.class)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"[]", "", "''", "[~]"})
    void takingTheLastItemFromThePolicyLeavesItClosed(String value) {
        host.run("db");
        host.policy("containers:\n  - match: {name: db}\n    egress: " + value);

        assertThat(host.onHost(DefaultDeny.class)).containsExactly("drop other outbound traffic of 172.17.0.2");
    }

    @Test
    void aListOfPortsDoesNotOpenTheFirstToEveryone() {
        host.run("db", "netmoor.allow=80, 443 from 10.0.0.0/8");

        assertThat(host.onHost(AllowRule.class)).containsExactly("allow 443/tcp from 10.0.0.0/8 to 172.17.0.2");
        assertThat(host.problems()).singleElement().asString().contains("with the peer in each item");
    }

    @Test
    void generatedItemsAreCutIntoAllowancesThatCoverTheSameAndNeverOverlap() {
        List<String> peers = List.of("any", "10.0.0.0/8", "10.1.0.0/16", "10.1.0.7", "10.2.0.7");
        List<String> traffic = List.of("any", "tcp", "icmp", "80", "70-90", "85-95", "80/udp");
        List<Traffic> samples = Stream.concat(
                        Stream.of(Traffic.ICMP),
                        Stream.of("69", "70", "80", "90", "95", "96", "80/udp", "80/sctp")
                                .map(Ports::parse)
                                .map(Traffic::of))
                .toList();
        Random random = new Random(5);
        for (int round = 0; round < 200; round++) {
            String label = random.ints(1 + random.nextInt(6), 0, 35)
                    .mapToObj(at -> traffic.get(at % 7) + " from " + peers.get(at / 7))
                    .collect(Collectors.joining(","));
            TestHost generated = new TestHost();
            generated.run("db", "netmoor.allow=" + label);
            Desired desired = generated.desired();
            for (IpAddress client : Stream.of("9.0.0.1", "10.0.0.1", "10.1.0.1", "10.1.0.7", "10.2.0.7")
                    .map(IpAddress::parse)
                    .toList()) {
                for (Traffic sample : samples) {
                    boolean stated = desired.settings().get("db").all(Setting.Allow.class).stream()
                            .map(SourcedSetting::setting)
                            .anyMatch(item -> item.traffic().contains(sample)
                                    && (!(item.peer() instanceof Peer.Addresses peer)
                                            || peer.block().contains(client)));
                    assertThat(desired.in(Scope.HOST, AllowRule.class))
                            .as("%s from %s under %s", sample, client, label)
                            .filteredOn(allowance -> allowance.peer().contains(client)
                                    && allowance.traffic().contains(sample))
                            .hasSize(stated ? 1 : 0);
                }
            }
        }
    }

    @Test
    void whatCannotBeEnforcedIsAnError() {
        host.network("lan", "macvlan");
        host.run("direct", "netmoor.allow=none").on("lan");
        host.run("hosted", "netmoor.egress=none").onHostNetwork();
        host.run("vpn", "netmoor.egress=any to any");
        host.run("app", "netmoor.routes=default via vpn");

        assertThat(host.problems())
                .hasSize(3)
                .allMatch(problem -> problem.startsWith("error"))
                .anyMatch(problem -> problem.contains("macvlan network lan does not pass the host"))
                .anyMatch(problem -> problem.contains("it uses the host's network"))
                .anyMatch(problem -> problem.contains("cannot be a gateway"));
    }

    @Test
    void whyNamesTheDecidingSetting() {
        host.run("db", "netmoor.allow=5432 from web");
        host.run("web", "netmoor.egress=any to db", "netmoor.publish=8080:80");

        assertThat(why("web", "db:5432"))
                .containsExactly(
                        "web: label netmoor.egress: any to db",
                        "Docker: both are on the network bridge",
                        "db: label netmoor.allow: 5432/tcp from web");
        assertThat(why("web", "db:80/udp"))
                .last()
                .isEqualTo("db: label netmoor.allow: no item allows 80/udp from web (172.17.0.3)");
        assertThat(why("web", "9.9.9.9:53"))
                .containsExactly("web: label netmoor.egress: no item allows 53/tcp to 9.9.9.9");
        assertThat(why("203.0.113.9", "host:8080"))
                .first()
                .isEqualTo("web: label netmoor.publish: publishes 0.0.0.0:8080/tcp");
    }

    @ParameterizedTest
    @CsvSource({
        "nobody, db:1, no running container",
        "db, db, is not a destination",
        "any, db:1, more than one client or server",
        "db, db:1-2, is a range",
        "10.0.0.1, [fd00::1]:1, mixes",
        "10.0.0.1, 10.0.0.2:1, neither"
    })
    void aQuestionThatCannotBeAnsweredSaysWhy(String from, String to, String cause) {
        host.run("db");

        assertThatThrownBy(() -> why(from, to))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    private List<String> why(String from, String to) {
        return host.ask(from, to, host.desiredOnHost()).reasons().stream()
                .map(Object::toString)
                .toList();
    }
}
