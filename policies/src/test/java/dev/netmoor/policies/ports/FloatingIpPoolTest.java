package dev.netmoor.policies.ports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.commands.LiveCommand;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FloatingIpPoolTest {
    private static final String POOLED = "netmoor.floating-ip=@public";

    private final TestHost host = new TestHost();

    @BeforeEach
    void definePool() {
        pool("203.0.113.48/31");
    }

    @Test
    void aNameKeepsItsAddressWithoutAContainerUntilUnfloat() {
        host.run("web", POOLED);
        host.run("api", POOLED);
        assertThat(holders()).containsExactly("203.0.113.48 web", "203.0.113.49 api");
        assertThat(host.onHost(SourceNat.class)).hasSize(2);

        host.remove("web");
        host.stop("api");
        host.run("late", POOLED);
        assertThat(holders()).isEmpty();
        assertThat(codes()).containsExactly(ProblemCode.POOL_EXHAUSTED);

        host.run("api", POOLED);
        assertThat(holders()).containsExactly("203.0.113.49 api");
        assertThat(host.command(LiveCommand.Verb.UNFLOAT, "web", "@public")).isEmpty();
        assertThat(holders()).containsExactly("203.0.113.48 late", "203.0.113.49 api");
        assertThat(codes()).isEmpty();
    }

    @Test
    void liveCommandsGiveEachNameAnAddressAndAreRefusedWhenNoneIsLeft() {
        List.of("one", "two", "three").forEach(host::run);
        assertThat(host.command(LiveCommand.Verb.FLOAT, "one", "@public")).isEmpty();
        assertThat(host.command(LiveCommand.Verb.FLOAT, "two", "@Public")).isEmpty();
        assertThat(host.command(LiveCommand.Verb.FLOAT, "two", "@public")).isEmpty();
        assertThat(host.command(LiveCommand.Verb.FLOAT, "three", "@public"))
                .singleElement()
                .asString()
                .contains("no free IPv4 address");
        assertThat(host.command(LiveCommand.Verb.FLOAT, "three", "@pubilc"))
                .singleElement()
                .asString()
                .contains("did you mean");
        assertThat(holders()).containsExactly("203.0.113.48 one", "203.0.113.49 two");

        assertThat(host.command(LiveCommand.Verb.UNFLOAT, "one", "203.0.113.49"))
                .singleElement()
                .asString()
                .contains("it has no");
        assertThat(host.command(LiveCommand.Verb.UNFLOAT, "one", "203.0.113.48"))
                .isEmpty();
        assertThat(holders()).containsExactly("203.0.113.49 two");
        assertThat(host.inventory().liveChanges()).hasSize(1);
    }

    @Test
    void theTemporaryNameOfAContainerThatComposeRecreatesReservesNothing() {
        host.run("shop-web-1", POOLED).service("shop", "web", 1);
        holders();
        host.remove("shop-web-1");
        host.run("912b4cd333ff_shop-web-1", POOLED).service("shop", "web", 1);
        assertThat(holders()).containsExactly("203.0.113.48 912b4cd333ff_shop-web-1");

        host.rename("912b4cd333ff_shop-web-1", "shop-web-1");
        assertThat(Reservation.allIn(host.desired().leases()))
                .extracting(Reservation::container)
                .containsExactly("shop-web-1");
    }

    @Test
    void unfloatOverrulesALabelUntilFloat() {
        host.run("web", POOLED);
        assertThat(host.command(LiveCommand.Verb.UNFLOAT, "web", "203.0.113.48"))
                .isEmpty();
        assertThat(host.desired().leases()).isEmpty();

        assertThat(host.command(LiveCommand.Verb.FLOAT, "web", "@public")).isEmpty();
        assertThat(holders()).containsExactly("203.0.113.48 web");
    }

    @Test
    void onlyALiveCommandTakesAReservedAddressAndTheNameGetsItBack() {
        host.run("blue");
        host.command(LiveCommand.Verb.FLOAT, "blue", "@public");
        holders();
        host.run("green", "netmoor.floating-ip=203.0.113.48");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error green")
                .contains("is reserved for blue");

        assertThat(host.command(LiveCommand.Verb.FLOAT, "green", "203.0.113.48"))
                .isEmpty();
        assertThat(holders()).containsExactly("203.0.113.48 green");
        assertThat(codes()).containsExactly(ProblemCode.FLOATING_IP_STANDBY);

        host.remove("green");
        assertThat(holders()).containsExactly("203.0.113.48 blue");
    }

    @Test
    void aPoolSkipsWhatTheHostAndOtherSettingsUse() {
        host.policy("""
                floating-ips: {public: 192.0.2.0/29}
                services: {db: {vip: 192.0.2.3, ports: 80}}
                containers: [{match: {name: absent}, snat: 192.0.2.4}]
                """);
        host.run("stopped", "netmoor.floating-ip=192.0.2.5").stop();
        host.run("web", POOLED);

        assertThat(holders())
                .as("not the subnet's, the host's or the gateway's address")
                .containsExactly("192.0.2.6 web");
    }

    @Test
    void aContainerGetsAnAddressInEachFamilyThatItHas() {
        pool("203.0.113.48/31, '2001:db8:f::/64'");
        host.network("dual", "ipv6");
        host.run("both", POOLED).on("dual");
        host.run("old", POOLED);

        assertThat(holders()).containsExactly("2001:db8:f:: both", "203.0.113.48 both", "203.0.113.49 old");
        assertThat(codes()).isEmpty();
    }

    @Test
    void aContainerThatCannotUseAnAddressReservesNone() {
        host.network("inner", "internal");
        host.run("agent", POOLED).onHostNetwork();
        host.run("inside", POOLED).on("inner");
        host.run("job", POOLED, Container.ONE_OFF_LABEL + "=True");

        assertThat(codes())
                .containsExactlyInAnyOrder(
                        ProblemCode.NAMESPACE_NOT_OWN, ProblemCode.ADDRESS_MISSING, ProblemCode.SETTING_IGNORED);
        assertThat(host.desired().leases()).isEmpty();
    }

    @Test
    void theAddressOfASharedNamespaceIsReservedForTheContainerThatAskedForIt() {
        host.run("vpn");
        host.run("app", POOLED).sharing("vpn");
        assertThat(holders()).containsExactly("203.0.113.48 vpn");

        assertThat(host.command(LiveCommand.Verb.UNFLOAT, "app", "@public")).isEmpty();
        assertThat(host.desired().leases()).isEmpty();
    }

    @Test
    void aShrunkPoolIsReportedAndARemovedOneGivesTheAddressBackWhenItReturns() {
        host.run("web", POOLED);
        holders();
        pool("203.0.113.49");
        assertThat(holders()).containsExactly("203.0.113.48 web");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error policy.yaml:2")
                .contains("no longer in the pool");

        host.policy("");
        assertThat(holders()).isEmpty();
        assertThat(codes()).containsExactly(ProblemCode.POOL_ABSENT, ProblemCode.POOL_SHRUNK);

        pool("203.0.113.40/29, 203.0.113.48");
        assertThat(holders()).containsExactly("203.0.113.48 web");
        assertThat(codes()).isEmpty();
    }

    @Test
    void aPoolThatOverlapsANetworkIsReportedAndItsOtherAddressesWork() {
        pool("172.17.9.0/24, 203.0.113.48");
        host.run("web", POOLED);

        assertThat(holders()).containsExactly("203.0.113.48 web");
        assertThat(codes()).containsExactly(ProblemCode.POOL_OVERLAP);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            floating-ips: {a: 203.0.113.48/29, b: 203.0.113.50}           | overlaps 203.0.113.48/29 of the pool a
            floating-ips: {a: []}                                         | has no addresses
            floating-ips: {a: }                                           | has no addresses
            floating-ips: {a: 0.0.0.0/0}                                  | cannot be floating IPs
            floating-ips: {a: 203.0.113.50/29}                            | has host bits set
            floating-ips: {a: 203.0.113.1, A: 203.0.113.2}                | a pool named a already
            floating-ips: {a b: 203.0.113.1}                              | is not the name of a pool
            containers: [{match: {name: a}, floating-ip: '@public'}]      | add it under floating-ips
            containers: [{match: {name: a}, floating-ip: public}]         | or @public for a pool
            containers: [{match: {name: a}, floating-ip: @public}]        | put it in quotes
            """)
    void aMistakeInThePolicyIsRefusedWithItsCure(String policy, String message) {
        assertThatThrownBy(() -> host.policy(policy))
                .hasMessageContaining("policy.yaml:2")
                .hasMessageContaining(message);
    }

    private void pool(String blocks) {
        host.policy("floating-ips: {public: [" + blocks + "]}");
    }

    private List<ProblemCode> codes() {
        return host.desired().problems().stream().map(Problem::code).toList();
    }

    private List<String> holders() {
        return host.floatingIpHolders();
    }
}
