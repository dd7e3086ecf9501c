package dev.netmoor.it.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Output;
import dev.netmoor.it.lab.Scenario;
import org.junit.jupiter.api.Tag;

/** The commands that work without a daemon. */
@HostWith({HostOption.IPV6, HostOption.NO_DAEMON})
class OnePassIT {
    @Scenario
    void diffWritesNothingApplyConvergesAndPurgeLeavesTheHostAsItWas(Host host) {
        var netmoor = host.netmoor();
        var containers = EveryKind.start(host);
        netmoor.writePolicy("""
                version: 1
                host: {routes: [blackhole 10.66.0.0/16], neighbors: ["192.0.2.200=02:00:00:00:00:01"]}
                """);
        var untouched = containers.state();

        var plan = netmoor.run("diff", "--format", "json");
        assertThat(plan.exitCode()).isEqualTo(1);
        assertThat(plan.json().findValuesAsText("cause"))
                .contains(
                        "label netmoor.links",
                        "label netmoor.publish",
                        "label netmoor.routes",
                        "label netmoor.neighbors");
        assertThat(containers.state().changesSince(untouched)).isEmpty();
        assertThat(netmoor.stateDirectory()).doesNotExist();

        netmoor.run("apply").orFail();
        containers.assertInForce();
        var applied = containers.state();
        assertThat(applied.changesSince(untouched)).contains("+ net.ipv4.conf.docker0.route_localnet = 1");

        var stored = storedFiles(host);
        var second = netmoor.run("diff", "--format", "json");
        assertThat(second.exitCode()).isZero();
        assertThat(second.json().required("changes")).isEmpty();
        assertThat(storedFiles(host)).isEqualTo(stored);
        netmoor.run("apply").orFail();
        assertThat(containers.state().changesSince(applied)).isEmpty();

        netmoor.run("purge").orFail();
        assertThat(containers.state().changesSince(untouched)).isEmpty();
        assertThat(containers.web().file("/dev/netmoor")).doesNotExist();
    }

    @Scenario
    @Tag("long")
    void purgeKeepsWhatOthersMadeAndASysctlThatWasOnAlready(Host host) {
        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        host.sh("""
                sysctl net.ipv4.conf.docker0.route_localnet=1
                ip route add blackhole 10.66.0.0/16
                nft add table inet netmoor2
                iptables -I DOCKER-USER -s 198.51.100.0/24 -j DROP
                """);
        var before = host.kernelState();

        host.netmoor().run("apply").orFail();
        assertThat(host.connect(Ip.of("127.0.0.1"), 8080).name()).isEqualTo("web");
        host.netmoor().run("purge").orFail();

        assertThat(host.kernelState().changesSince(before)).isEmpty();
    }

    @Scenario
    void aMissingRequirementIsReportedInOneSentence(Host host) {
        assertRefused(
                host.attempt("setpriv", "--bounding-set=-all", "--inh-caps=-all", "netmoor", "daemon"),
                "privilege",
                "as root");
        assertRefused(
                host.netmoor().run("apply", "--docker-host", "unix:///run/absent.sock"),
                "cannot reach Docker",
                "/run/absent.sock");

        host.netmoor().writePolicy("version: 1\ncontainers:\n  - match: {name: web}\n    pubish: [\"80:80\"]\n");
        assertRefused(host.netmoor().run("daemon"), "policy.yaml:4", "did you mean \"publish\"");

        host.netmoor().writePolicy("version: 1\n");
        host.sh("mount -n --bind /dev/null $(ldconfig -p | sed -n 's/.*libnftables.so.1 .* => //p')");
        host.run("web").label("netmoor.publish", "8080:80").start();
        // The missing library is needed only for ports and links, so the rest of the pass still runs.
        var partial = host.netmoor().run("apply");
        assertThat(partial.err().lines())
                .isNotEmpty()
                .allSatisfy(line -> assertThat(line).contains("libnftables", "install"));
        assertThat(partial.exitCode()).isEqualTo(1);
    }

    @Scenario
    void aDaemonPicksUpRunningContainersAndLocksItsStateDirectory(Host host) {
        var containers = EveryKind.start(host);
        host.netmoor().start();
        containers.assertInForce();

        assertRefused(
                host.netmoor().run("daemon", "--socket", "/run/second.sock", "--listen", "off"), "another netmoor");
        assertRefused(host.netmoor().run("apply"), "another netmoor");
        assertRefused(host.netmoor().run("purge"), "another netmoor");

        host.netmoor().awaitConverged();
        containers.assertInForce();
    }

    private static String storedFiles(Host host) {
        return host.exec("find", host.netmoor().stateDirectory(), "-printf", "%p %s %C@\\n");
    }

    private static void assertRefused(Output output, String... words) {
        assertThat(output.err()).hasLineCount(1).contains(words).doesNotContain("Exception");
        assertThat(output.out()).isEmpty();
        assertThat(output.exitCode()).isEqualTo(2);
    }
}
