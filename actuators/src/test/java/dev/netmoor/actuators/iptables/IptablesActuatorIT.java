package dev.netmoor.actuators.iptables;

import static dev.netmoor.actuators.nftables.Convergence.PROVENANCE;
import static dev.netmoor.actuators.nftables.Convergence.converge;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.model.resource.tables.IptablesAccept;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test has a namespace of its own, since a legacy table cannot be removed. */
@ExtendWith(PrivateNamespaces.class)
class IptablesActuatorIT {
    private static final Chain USER = new Chain(Family.IPV4, Chain.Name.DOCKER_USER);
    private static final Chain RAW6 = new Chain(Family.IPV6, Chain.Name.RAW_PREROUTING);
    private static final IptablesAccept ACCEPT_RULE = new IptablesAccept(USER, true);
    private static final String RULE = "-m mark --mark 0x1000/0x1000 -m comment --comment netmoor -j ACCEPT";

    private static final String OLD_IPTABLES = """
        old="${NETMOOR_LAB_CACHE:-/var/cache/netmoor-lab}"/iptables-1.8.7/usr
        export PATH="$old/sbin:$PATH" LD_LIBRARY_PATH="$(echo "$old"/lib/*-linux-gnu)"
        export XTABLES_LIBDIR="$LD_LIBRARY_PATH/xtables"
        """;

    /** In scripts, $4 and $6 are the back end's iptables and ip6tables. */
    private record Host(String backend, Nftables nftables, IptablesActuator actuator) {
        String run(String script) {
            return Shell.run(script.replace("$4", "iptables-" + backend).replace("$6", "ip6tables-" + backend));
        }

        void startDocker() {
            run("$4 -N DOCKER-USER; $4 -A DOCKER-USER -j RETURN; $6 -t raw -A PREROUTING -d fd00::2 -j DROP");
        }
    }

    private static void on(String backend, Consumer<Host> test) {
        Namespaces.inTemporary(() -> {
            try (Nftables nftables = new Nftables();
                    IptablesActuator actuator = new IptablesActuator(nftables)) {
                test.accept(new Host(backend, nftables, actuator));
            }
            return backend;
        });
    }

    @Test
    void aForwardChainThatDropsNothingGetsNoRuleSoThatIptablesCanDeleteIt() {
        Chain forward = new Chain(Family.IPV4, Chain.Name.FORWARD);
        Change addition = new Change(null, new IptablesAccept(forward, true), PROVENANCE);
        on("nft", host -> {
            host.run("$4 -P FORWARD DROP");
            assertThat(host.actuator.readFacts().chains()).containsExactly(forward);

            host.run("$4 -P FORWARD ACCEPT; $4 -A FORWARD -j DROP");
            assertThat(host.actuator.readFacts().chains()).containsExactly(forward);

            host.run("$4 -F FORWARD");
            assertThat(host.actuator.readFacts().chains()).isEmpty();
            assertThat(host.actuator.apply(List.of(addition))).hasSize(1);
            assertThat(host.run("nft list ruleset")).contains("chain FORWARD").doesNotContain("mark");
        });
    }

    @Test
    void noChainOrTableIsEverMade() {
        on("nft", host -> {
            assertThat(host.actuator.readFacts().chains()).isEmpty();
            assertThat(host.actuator.observe().ours()).isEmpty();
            assertThat(host.actuator.apply(List.of(new Change(null, ACCEPT_RULE, PROVENANCE))))
                    .hasSize(1);
            assertThat(host.actuator.apply(List.of(new Change(ACCEPT_RULE, null, PROVENANCE))))
                    .isEmpty();
            assertThat(host.run("nft list ruleset; cat /proc/net/ip*_tables_names"))
                    .isEmpty();
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"nft", "legacy"})
    void theRuleGoesOnTopSurvivesARestoreAndLeavesNoTrace(String backend) {
        on(backend, host -> {
            host.startDocker();
            String list = "$4 -S DOCKER-USER; $6 -t raw -S PREROUTING";
            String before = host.run(list);
            assertThat(host.actuator.readFacts().chains()).contains(USER, RAW6);

            converge(host.actuator, ACCEPT_RULE, new IptablesAccept(RAW6, true));
            assertThat(host.run(list))
                    .contains("-N DOCKER-USER\n-A DOCKER-USER " + RULE, "ACCEPT\n-A PREROUTING " + RULE);
            host.run("$4-save | $4-restore; $6-save | $6-restore");
            assertThat(host.actuator.observe().ours()).containsExactly(ACCEPT_RULE, new IptablesAccept(RAW6, true));

            converge(host.actuator);
            assertThat(host.run(list)).isEqualTo(before);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"nft", "legacy"})
    void anOldIptablesSavesAndRestoresTheWholeRule(String backend) {
        on(backend, host -> {
            host.startDocker();
            converge(host.actuator, ACCEPT_RULE, new IptablesAccept(RAW6, true));

            assertThat(host.run(OLD_IPTABLES + "$4-save; $6-save"))
                    .contains("v1.8.7", "-A DOCKER-USER " + RULE, "-A PREROUTING " + RULE);
            host.run(OLD_IPTABLES + "$4-save | $4-restore; $6-save | $6-restore");
            assertThat(host.actuator.observe().ours()).containsExactly(ACCEPT_RULE, new IptablesAccept(RAW6, true));
        });
    }

    @Test
    void theLastReleasesRuleIsReplacedInPlaceInOneTransaction() {
        on("nft", host -> {
            host.startDocker();
            host.run("nft 'insert rule ip filter DOCKER-USER meta mark & 4096 == 4096 counter accept comment netmoor'");
            host.run("$4 -I DOCKER-USER -s 192.0.2.9 -j DROP");
            assertThat(host.run(OLD_IPTABLES + "$4-save"))
                    .contains("DOCKER-USER -m comment --comment netmoor -j ACCEPT");
            int before = host.nftables.reader().generation();

            converge(host.actuator, ACCEPT_RULE);

            assertThat(host.run(OLD_IPTABLES + "$4-save"))
                    .containsSubsequence("192.0.2.9", RULE)
                    .containsOnlyOnce("netmoor");
            assertThat(host.nftables.reader().generation()).isEqualTo(before + 1);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"nft", "legacy"})
    void anAdministratorsRulesMayPrecedeTheAcceptRule(String backend) {
        on(backend, host -> {
            host.startDocker();
            converge(host.actuator, ACCEPT_RULE);

            host.run("$4 -I DOCKER-USER -s 10.0.0.1 -m comment --comment 'not netmoor' -j DROP; $4 -I DOCKER-USER");

            assertThat(host.actuator.observe().ours()).containsExactly(ACCEPT_RULE);
        });
    }

    @Test
    void legacyTablesThatAreLeftOverOnAnNftHostAreIgnored() {
        on("nft", host -> {
            host.startDocker();
            host.run("iptables-legacy -t raw -S");

            assertThat(host.actuator.readFacts().chains()).contains(USER, RAW6);
        });
    }

    @Test
    void aChainThatBothBackEndsHaveGetsTheRuleInBoth() {
        on("legacy", host -> {
            host.startDocker();
            IptablesAccept raw = new IptablesAccept(RAW6, true);
            converge(host.actuator, raw);

            host.run("ip6tables-nft -t raw -A PREROUTING -d fd00::2 -j DROP");

            assertThat(host.actuator.observe().ours()).containsExactly(new IptablesAccept(RAW6, false));
            converge(host.actuator, raw);
            assertThat(host.run("ip6tables-nft -t raw -S")).contains(RULE);
        });
    }

    static Stream<Arguments> tamperings() {
        return Stream.of("nft", "legacy")
                .flatMap(backend -> Stream.of(
                                "-I DOCKER-USER " + RULE,
                                "-R DOCKER-USER 1 " + RULE.replace("ACCEPT", "DROP"),
                                "-R DOCKER-USER 1 " + RULE.replace("/0x1000", ""),
                                "-R DOCKER-USER 1 " + RULE.replace("--mark", "! --mark"),
                                "-R DOCKER-USER 1 -p tcp " + RULE,
                                "-R DOCKER-USER 1 -m comment --comment netmoor -j ACCEPT",
                                "-I DOCKER-USER -j RETURN",
                                "-I DOCKER-USER -m comment --comment 'all \"closed\"' -j REJECT")
                        .map(tampering -> Arguments.of(backend, tampering)));
    }

    @ParameterizedTest
    @MethodSource("tamperings")
    void tamperingIsNoticedAndRepaired(String backend, String tampering) {
        on(backend, host -> {
            host.startDocker();
            converge(host.actuator, ACCEPT_RULE);

            host.run("$4 " + tampering);

            assertThat(host.actuator.observe().ours()).containsExactly(new IptablesAccept(USER, false));
            converge(host.actuator, ACCEPT_RULE);
            assertThat(host.run("$4 -S DOCKER-USER"))
                    .startsWith("-N DOCKER-USER\n-A DOCKER-USER " + RULE)
                    .containsOnlyOnce("netmoor");
        });
    }

    @Test
    void notificationsAreReportedUnlessTheyAreOursOrRoutine() {
        on("nft", host -> {
            AtomicInteger reports = new AtomicInteger();
            host.startDocker();
            try (Watcher watcher = Watcher.start()) {
                host.nftables.watch(watcher, IptablesActuator::isAffectedBy, reports::incrementAndGet);
                host.run("$4 -N DOCKER; $4 -A DOCKER -j DROP; $6 -t raw -A PREROUTING -d fd00::3 -j DROP");
                converge(host.actuator, ACCEPT_RULE, new IptablesAccept(RAW6, true));
                converge(host.actuator, new IptablesAccept(RAW6, true));
                assertThat(reports).hasValue(0);

                for (String change : List.of(
                        "$6 -t raw -D PREROUTING 1", "$4 -F DOCKER-USER", "$4 -X DOCKER-USER", "$6 -N DOCKER-USER")) {
                    reports.set(0);
                    host.run(change);
                    await(change).until(() -> reports.get() > 0);
                }
            }
        });
    }

    @Test
    void aLegacyChangeIsFoundByPolling() {
        on("legacy", host -> {
            AtomicInteger reports = new AtomicInteger();
            host.startDocker();
            host.actuator.pollLegacy(reports::incrementAndGet);
            converge(host.actuator, ACCEPT_RULE);

            host.run("$4 -D DOCKER-USER 1");

            await().until(() -> reports.get() == 1);
        });
    }
}
