package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.fixtures.OwnNetworks;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Engine;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;

/** netmoor beside the other programs that write a host's firewall. */
@HostWith(HostOption.IPV6)
@OnBothEngines
class HostFirewallIT {
    @Scenario
    @HostWith(HostOption.FIREWALLD)
    void settingsAndZonesSurviveAFirewalldReload(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        OwnNetworks.declare(host, "backend: {subnets: 10.40.0.0/24}");
        client.serve(443);
        var app = OwnNetworks.on(host, "backend", "app").start();
        promptly(host, () -> assertThat(app.probe(client.address(), 443)).isEqualTo(ProbeResult.ANSWERED));

        assertSurvivesReload(host, "firewall-cmd --permanent --add-port=1000/tcp");

        assertThat(app.probe(client.address(), 443)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(host.netmoor().run("doctor").out()).contains("firewalld has a zone for each");

        host.docker("rm", "--force", "app");
        host.netmoor().applyPolicy("version: 1");
        promptly(
                host,
                () -> assertThat(host.exec("firewall-cmd", "--get-active-zones"))
                        .contains("docker0")
                        .doesNotContain("nm-backend"));
    }

    @Scenario
    @HostWith(HostOption.UFW)
    void settingsSurviveAUfwReload(Host host) {
        host.netmoor().turnOffFullPass();
        // This engine writes no IPv6 rules, so only the host's own firewall decides what is forwarded.
        if (host.engine() == Engine.DOCKER_20_10) {
            host.sh("ufw route allow to ::/0");
        }
        assertSurvivesReload(host, "ufw allow 1000/tcp; iptables --flush ufw-user-input");
    }

    @Scenario
    @HostWith({HostOption.IPTABLES_LEGACY, HostOption.LIVE_RESTORE, HostOption.NO_DAEMON})
    void withLegacyIptablesOurRuleIsWrittenRepairedAndPurged(Host host) {
        host.netmoor().turnOffFullPass();
        var containers = EveryKind.start(host);

        host.netmoor().start();
        containers.assertInForce();
        assertThat(containers.web().probe(containers.db().address(), 5433)).isEqualTo(ProbeResult.TIMED_OUT);

        host.sh("iptables-legacy -S DOCKER-USER 1 | grep netmoor; iptables-legacy -D DOCKER-USER 1");
        promptly(host, containers::assertInForce);

        host.dockerd().restart();
        promptly(host, containers::assertInForce);

        host.netmoor().stop();
        host.netmoor().run("purge").orFail();
        assertThat(host.kernelState().lines()).noneMatch(line -> line.contains("netmoor"));
    }

    /** The script makes the next reload open port 1000, which proves that the firewall is active and was reloaded. */
    private static void assertSurvivesReload(Host host, String openAtReload) {
        host.serve(1000);
        host.sh(openAtReload);
        assertThat(host.client().probe(host.address(), 1000)).isIn(ProbeResult.UNREACHABLE, ProbeResult.TIMED_OUT);
        var containers = EveryKind.converged(host);
        var connection = host.client().open(host.address(), 8080);

        var dockersRules = rulesThatDockerRestores(host);

        host.reloadFirewall();
        assertThat(host.client().connect(host.address(), 1000).name()).isEqualTo("host");

        promptly(host, containers::assertInForce);
        assertThat(connection.isAlive()).isTrue();
        // dockerd restores its rules one by one, for seconds, and drops packets while some are in place and others not.
        eventually(() -> assertThat(rulesThatDockerRestores(host)).containsAll(dockersRules));
        // Docker 20.10 does not bring back its isolation of networks after a reload of firewalld.
        if (host.engine().isAtLeast(28)) {
            eventually(() -> assertThat(containers.web().probe(containers.db().address(), 5433))
                    .isNotEqualTo(ProbeResult.ANSWERED));
        }
        host.netmoor().awaitConverged();
        containers.assertInForce();
    }

    private static List<String> rulesThatDockerRestores(Host host) {
        return host.sh("iptables-save -t filter | sed 's/^/4 /'; ip6tables-save -t filter | sed 's/^/6 /'")
                .lines()
                .filter(rule -> rule.contains(" -A ")
                        && rule.contains(host.engine().isAtLeast(28) ? "DOCKER" : "-j DOCKER-USER"))
                .toList();
    }
}
