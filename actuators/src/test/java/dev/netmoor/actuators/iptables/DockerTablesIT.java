package dev.netmoor.actuators.iptables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.nftables.NftablesReader;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerBridge.Admission;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Uses tables shaped like those of Docker's nftables back end. NftablesBackEndIT tests the real ones. */
@ExtendWith(PrivateNamespaces.class)
class DockerTablesIT {
    private static final List<Address> ADDRESSES = List.of(
            new Address("br0", IpAddress.parse("172.18.0.1"), 16), new Address("br0", IpAddress.parse("fd00::1"), 64));

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "meta mark and 4096 == 4096 counter accept | MARKED",
                "meta mark and 0xf000 == 4096 counter accept | MARKED",
                "meta mark 4096 counter accept | MARKED",
                "meta mark and 3 == 1 counter accept | NONE",
                "meta mark != 4096 counter accept | NONE",
                "counter accept comment ICC | NONE",
                "counter accept comment UNPROTECTED | FOREIGN"
            })
    void aBridgeAdmitsWhatItsChainAccepts(String rule, Admission admission) {
        assertThat(readAfter(table(Family.IPV4) + add(Family.IPV4, "filter-forward-in__br0 " + rule))
                        .bridges())
                .containsExactly(new DockerBridge("br0", Family.IPV4, admission, List.of()));
    }

    @ParameterizedTest
    @EnumSource(Family.class)
    void theRuleAgainstDirectRoutingNamesTheDevicesThatAreTrusted(Family family) {
        DockerTables tables = readAfter(table(family) + directAccess(family, 2, "br0"));

        assertThat(tables.rules())
                .containsExactly(
                        new DockerRule(family, DockerRule.Part.NAT), new DockerRule(family, DockerRule.Part.ISOLATION));
        assertThat(tables.bridges()).containsExactly(new DockerBridge("br0", family, Admission.NONE, List.of("br0")));
        assertThat(readAfter(table(family) + directAccess(family, 2, "eth0, br0"))
                        .bridges())
                .containsExactly(new DockerBridge("br0", family, Admission.NONE, List.of("br0", "eth0")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "flush ruleset",
                "flush table ip docker-bridges",
                "add table ip docker-bridges { flags dormant; }"
            })
    void aTableThatFiltersNothingCountsAsGone(String command) {
        assertThat(readAfter(table(Family.IPV4) + "nft '" + command + "'"))
                .isEqualTo(new DockerTables(List.of(), List.of()));
    }

    @Test
    void whatDockerWritesAfterAFlushIsNotTakenForIsolation() {
        DockerTables tables = readAfter(
                table(Family.IPV4) + "nft flush table ip docker-bridges\n" + directAccess(Family.IPV4, 2, "br0"));

        assertThat(tables.rules()).isEmpty();
        assertThat(tables.bridges())
                .containsExactly(new DockerBridge("br0", Family.IPV4, Admission.ALL, List.of("br0")));
    }

    @Test
    void aChangeInFilteringIsReportedButANewContainerIsNot() {
        Namespaces.inTemporary(() -> {
            AtomicInteger reports = new AtomicInteger();
            Shell.run(table(Family.IPV4) + directAccess(Family.IPV4, 2, "br0"));
            try (Watcher watcher = Watcher.start();
                    DockerTablesWatch tables = new DockerTablesWatch(reports::incrementAndGet);
                    Nftables nftables = new Nftables()) {
                nftables.watch(
                        watcher,
                        notification -> {
                            tables.onNotification(notification);
                            return false;
                        },
                        () -> {});
                DockerTables before = tables.read(ADDRESSES);
                Shell.run(directAccess(Family.IPV4, 3, "br0"));
                assertThat(tables.read(ADDRESSES)).isEqualTo(before);
                assertThat(reports).hasValue(0);

                Shell.run("nft flush chain ip docker-bridges filter-FORWARD");

                await().until(() -> reports.get() == 1);
            }
            return reports;
        });
    }

    private static DockerTables readAfter(String script) {
        return Namespaces.inTemporary(() -> {
            Shell.run(script);
            try (NftablesReader reader = new NftablesReader()) {
                return DockerTables.read(reader, ADDRESSES);
            }
        });
    }

    private static String table(Family family) {
        return """
                nft 'table %s {
                    chain filter-forward-in__br0 { ct state established,related counter accept; }
                    map filter-forward-in-jumps { type ifname : verdict; elements = { br0 : jump filter-forward-in__br0 }; }
                    chain filter-FORWARD { type filter hook forward priority 0; oifname vmap @filter-forward-in-jumps; }
                    chain nat-PREROUTING { type nat hook prerouting priority -100; counter; }
                    chain nat-POSTROUTING { type nat hook postrouting priority 100; counter; }
                    chain raw-PREROUTING { type filter hook prerouting priority -300; }
                }'
                """.formatted(DockerTables.tableOf(family));
    }

    private static String directAccess(Family family, int container, String devices) {
        String address = (family == Family.IPV4 ? "ip daddr 172.18.0." : "ip6 daddr fd00::") + container;
        return add(
                family,
                "raw-PREROUTING " + address + " iifname != { " + devices
                        + " } counter drop comment \"DROP DIRECT ACCESS\"");
    }

    private static String add(Family family, String rule) {
        return "nft 'add rule " + DockerTables.tableOf(family) + " " + rule + "'\n";
    }
}
