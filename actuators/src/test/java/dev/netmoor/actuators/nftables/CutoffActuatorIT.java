package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.firewall.Cutoff;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(PrivateNamespaces.class)
class CutoffActuatorIT {
    private static final List<Cutoff> SOME = List.of(
            Cutoff.of(IpAddress.parse("172.17.0.2")), Cutoff.of(IpAddress.parse("fd00::2")), Cutoff.ofPort("veth\"ü"));

    private final Nftables nftables = new Nftables();
    private final CutoffActuator actuator = new CutoffActuator(nftables);

    @AfterEach
    void cleanUp() {
        nftables.close();
        Shell.run("nft flush ruleset");
    }

    @Test
    void nftReadsTheRulesAsWeMeanThemAndNothingIsLeft() {
        converge(actuator, SOME);
        assertThat(Shell.run("nft list ruleset"))
                .containsSubsequence(
                        "hook prerouting", "ip saddr 172.17.0.2 drop", "hook postrouting", "ip daddr 172.17.0.2 drop")
                .contains("ip6 saddr fd00::2 drop", "ip6 daddr fd00::2 drop", "iifname \"veth", "oifname \"veth");

        converge(actuator, SOME.get(1));
        converge(actuator);

        assertThat(Shell.run("nft list ruleset")).isEmpty();
    }

    @Test
    void aThousandFitInOneTransaction() {
        converge(
                actuator,
                IntStream.range(0, 1000)
                        .mapToObj(number -> Cutoff.of(IpAddress.parse("fd00::" + number)))
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "insert rule inet netmoor_cutoff prerouting accept",
                "insert rule bridge netmoor_cutoff postrouting oifname veth0 accept",
                "flush chain inet netmoor_cutoff postrouting",
                "flush table bridge netmoor_cutoff",
                "add chain inet netmoor_cutoff foreign",
                "add chain inet netmoor_cutoff prerouting { type filter hook prerouting priority -450; policy drop; }",
                "add table inet netmoor_cutoff { flags dormant; }"
            })
    void tamperingIsNoticedAndRepaired(String tampering) {
        converge(actuator, SOME);

        Shell.run("nft -- '" + tampering + "'");

        assertThat(actuator.observe().ours()).contains(Cutoff.ALTERED);
        converge(actuator, SOME);
    }
}
