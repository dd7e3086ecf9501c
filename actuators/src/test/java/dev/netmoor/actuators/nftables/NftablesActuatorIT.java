package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.PROVENANCE;
import static dev.netmoor.actuators.nftables.Convergence.converge;
import static dev.netmoor.actuators.nftables.Samples.RULES;
import static dev.netmoor.actuators.nftables.Samples.forward;
import static dev.netmoor.actuators.nftables.Samples.hairpin;
import static dev.netmoor.actuators.nftables.Samples.isolationException;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import com.google.common.io.Closer;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(PrivateNamespaces.class)
class NftablesActuatorIT {
    private static final PortForward WEB = forward("0.0.0.0", "8080", "172.17.0.2", "80");
    private static final PortForward MEDIA = forward("::", "1024-2047/udp", "fd00::2", "1024-2047");
    private static final List<Resource> SOME = List.of(
            RULES,
            WEB,
            MEDIA,
            forward("127.0.0.1", "53/sctp", "172.17.0.2", "5353"),
            hairpin("docker0", "172.17.0.2"),
            isolationException("172.17.0.2", "172.18.0.2", "5432"),
            new LoopbackGuard("docker0"));

    private final Nftables nftables = new Nftables();
    private final NftablesActuator actuator = new NftablesActuator(nftables, Scope.HOST);

    @AfterEach
    void cleanUp() {
        nftables.close();
        Shell.run("nft flush ruleset");
    }

    @Test
    void observingWritesNothing() {
        converge(actuator, SOME);
        int generation = nftables.reader().generation();

        actuator.observe();

        assertThat(nftables.reader().generation()).isEqualTo(generation);
    }

    /** Linux 6.12.117 and 7.2 refuse such a rule. On a kernel that accepts it, no other test would notice. */
    @ParameterizedTest
    @EnumSource(Ruleset.Table.class)
    void noRuleSwapsTheBytesOfAOneByteField(Ruleset.Table table) {
        String rules = new Script()
                .create(new FixedRules(table, EnumSet.allOf(RuleFeature.class)))
                .text();

        assertThat(Shell.run("nft --debug=netlink -f - <<'END'\n" + rules + "END"))
                .contains("[ lookup reg")
                .doesNotContainPattern("byteorder .*, 1\\)");
    }

    @Test
    void writesWithMoreDescriptorsOpenThanSelectCanTake() throws IOException {
        try (Closer files = Closer.create()) {
            for (int count = 0; count < 1100; count++) {
                files.register(Files.newInputStream(Path.of("/dev/null")));
            }

            converge(actuator, SOME);
        }
    }

    @Test
    void nftSeesARangeAsOneElementAndNothingAfterRemoval() {
        converge(actuator, SOME);
        assertThat(Shell.json("nft -j list map inet netmoor wildcard_ranges6").findValue("elem"))
                .hasToString("[[{\"concat\":[\"udp\",{\"range\":[1024,2047]}]},\"fd00::2\"]]");
        assertThat(Shell.json("nft -j list map inet netmoor wildcard_ports4").findValue("elem"))
                .hasToString("[[{\"concat\":[\"tcp\",8080]},{\"concat\":[\"172.17.0.2\",80]}]]");

        converge(actuator);

        assertThat(Shell.run("nft list ruleset")).isEmpty();
    }

    @Test
    void generatedElementsReplaceEachOtherAndReadBackEqual() {
        Random seeded = new Random(7);
        for (int round = 0; round < 30; round++) {
            converge(
                    actuator,
                    Stream.concat(
                                    Ruleset.Table.in(Scope.HOST).stream().map(table -> new Ruleset(table, true)),
                                    Samples.oneOfEachKind(seeded).stream())
                            .toList());
        }
    }

    @Test
    void anyRuleGroupsReplaceAnyOthersInOneTransactionThatKeepsTheSets() {
        converge(actuator, SOME);
        String sets = Shell.run("nft --handle list maps inet");
        List<Set<RuleFeature>> choices = new ArrayList<>(Sets.powerSet(EnumSet.allOf(RuleFeature.class)));
        Collections.shuffle(choices.subList(1, choices.size()), new Random(7));

        for (Set<RuleFeature> features : Lists.reverse(choices)) {
            int generation = nftables.reader().generation();

            converge(
                    actuator,
                    Stream.concat(SOME.stream(), features.stream().map(RuleGroup::new))
                            .toList());

            assertThat(nftables.reader().generation()).isEqualTo(generation + 1);
            assertThat(Shell.run("nft list chain inet netmoor before_filter").contains("jump firewall"))
                    .isEqualTo(features.contains(RuleFeature.FIREWALL));
        }
        assertThat(Shell.run("nft --handle list maps inet")).contains("handle").isEqualTo(sets);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delete chain inet netmoor with_firewall",
                "add chain inet netmoor with_cluster",
                "flush chain inet netmoor after_dnat"
            })
    void tamperingWithARuleGroupIsNoticedAndRepaired(String tampering) {
        converge(actuator, RULES, WEB, new RuleGroup(RuleFeature.FIREWALL));

        Shell.run("nft " + tampering);

        assertThat(actuator.observe().ours()).contains(new Ruleset(RULES.table(), false));
        converge(actuator, RULES, WEB, new RuleGroup(RuleFeature.FIREWALL));
    }

    @Test
    void movingPortsAndRangesIsOneTransaction() {
        converge(actuator, RULES, WEB, MEDIA, forward("0.0.0.0", "100-200", "172.17.0.2", "100-200"));
        int generation = nftables.reader().generation();

        converge(
                actuator,
                RULES,
                forward("0.0.0.0", "8080", "172.17.0.3", "81"),
                forward("::", "1024-2047/udp", "fd00::3", "1024-2047"),
                forward("0.0.0.0", "150-250", "172.17.0.2", "150-250"));

        assertThat(nftables.reader().generation()).isEqualTo(generation + 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"delete element inet netmoor wildcard_ports4 { tcp . 8080 }", "flush ruleset"})
    void removingWhatIsGoneIsNoFailure(String removal) {
        converge(actuator, RULES, WEB, MEDIA);
        Shell.run("nft '" + removal + "'");

        assertThat(actuator.apply(List.of(new Change(WEB, null, PROVENANCE), new Change(MEDIA, null, PROVENANCE))))
                .isEmpty();
        assertThat(actuator.observe().ours()).doesNotContain(WEB, MEDIA);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "insert rule inet netmoor before_filter drop",
                "flush chain inet netmoor after_raw",
                "flush table inet netmoor",
                "flush chain inet netmoor after_raw; add rule inet netmoor after_raw meta mark set meta mark & 0xff",
                "flush chain inet netmoor dnat_from_others;"
                        + " add rule inet netmoor dnat_from_others fib daddr type local goto forward_ports;"
                        + " add rule inet netmoor dnat_from_others ip daddr 127.0.0.0/8 return",
                "add chain inet netmoor foreign",
                "add set inet netmoor foreign { type mark; }",
                "add counter inet netmoor foreign",
                "add chain inet netmoor before_filter { type filter hook forward priority -1; policy drop; }",
                "add table inet netmoor { flags dormant; }",
                "add element inet netmoor wildcard_ports4 { icmp . 1 : 10.0.0.1 . 1 }",
                "add element inet netmoor wildcard_ranges4 { tcp . 9 : 10.0.0.1 }",
                "add element inet netmoor bound_ports4 { 0.0.0.0 . tcp . 9 : 10.0.0.1 . 9 }",
                "add element inet netmoor passage_ranges4 { 10.0.0.0/8 . 10.0.0.1 . tcp . 1-9 }",
                "add element inet netmoor hairpins4 { \"br0\" . 10.0.0.1 . 10.0.0.2 }",
                "add element inet netmoor inbound_ranges4 { 10.0.0.1 . 10.0.0.1-10.0.0.2 . tcp . 1-9 }",
                "add element inet netmoor loopback_guards { * }"
            })
    void tamperingIsNoticedAndRepairedWithTheElementsKept(String tampering) {
        converge(actuator, SOME);

        Shell.run("nft '" + tampering + "'");

        assertThat(actuator.observe().ours()).contains(new Ruleset(RULES.table(), false));
        int generation = nftables.reader().generation();
        converge(actuator, SOME);
        assertThat(nftables.reader().generation()).isEqualTo(generation + 1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"s/priority -299/priority -298/", "s/hook forward/hook input/", "s/type ifname;/& timeout 1h;/"})
    void aTableReloadedWithAnEditIsNotIntact(String edit) {
        converge(actuator, RULES);
        String rules = new Script()
                .drop(RULES.table())
                .create(new FixedRules(RULES.table(), Set.of()))
                .text();

        Shell.run("sed '" + edit + "' <<'END' | nft -f -\n" + rules + "END");

        assertThat(actuator.observe().ours()).containsExactly(new Ruleset(RULES.table(), false));
        converge(actuator, SOME);
    }

    @Test
    void onlyWhatOthersDoToOurTableIsReported() {
        AtomicInteger reports = new AtomicInteger();
        try (Watcher watcher = Watcher.start()) {
            nftables.watch(watcher, actuator::isAffectedBy, reports::incrementAndGet);
            List<Resource> many = new ArrayList<>(SOME);
            IntStream.range(20_000, 30_000)
                    .forEach(port -> many.add(forward("0.0.0.0", Integer.toString(port), "172.17.0.2", "80")));

            converge(actuator, many);
            Shell.run("nft add table arp netmoor; nft add table inet other");
            converge(actuator, SOME); // A write first drains the pending notifications.
            assertThat(reports).hasValue(0);

            Shell.run("nft delete element inet netmoor loopback_guards { docker0 }");
            await().untilAsserted(() -> assertThat(reports).hasValue(1));
        }
    }

    @Test
    void lostNotificationsAreReported() {
        AtomicInteger reports = new AtomicInteger();
        try (Watcher watcher = Watcher.start()) {
            // The flood runs on the watcher's thread, which keeps that thread busy until the socket overflows.
            AtomicBoolean flooded = new AtomicBoolean();
            nftables.watch(watcher, actuator::isAffectedBy, reports::incrementAndGet);
            watcher.everySecond(() -> {
                if (!flooded.getAndSet(true)) {
                    Shell.run("(echo add table ip other; seq -f 'add chain ip other c%g' 10000) | nft -f -");
                }
            });

            await().until(() -> reports.get() > 0);
        }
    }
}
