package dev.netmoor.packaging;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.packaging.Packages.asUser;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Output;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;

/** The life of the .deb, under a real dpkg and a real systemd, with a noexec /tmp. It is one story, to save time. */
@HostWith({HostOption.NO_DAEMON, HostOption.IPTABLES_LEGACY})
class PackageDebIT {
    /** The eleven of the unit. */
    private static final String CAPABILITIES = "00000000102934e2";

    @Scenario
    void itIsInstalledUpgradedBootedAndPurged(Host host) throws IOException {
        host.exec("private-system");
        host.exec("start-systemd");
        Workload.configure(host, "networks: {backend: {type: bridge}}");

        install(host);
        assertConfined(host);
        assertDocumented(host);
        var workload = Workload.start(host);
        workload.assertRepairsWhatOthersOwn();

        assertUpgradeDropsNothing(workload);
        Packages.assertDockerFindsThePlugin(host, "/usr");
        assertDoctorsLinesInstallTheRuntime(host);
        assertThat(host.sh("cat services.log")).contains("is in force").doesNotContain("WARNING", "Exception");
        assertStartsBeforeDocker(workload);
        assertLeavesNothing(host);
    }

    @Scenario
    @Tag("long")
    void aServersEtcdIsAUnitThatOutlivesTheDaemonAndEndsWithThePackage(Host host) {
        host.exec("private-system");
        host.exec("start-systemd");
        host.sh("cp $LAB_CACHE/cluster/usr/bin/etcd /usr/bin/");
        install(host);
        Workload.awaitConverged(host);

        assertThat(host.exec(asUser("netmoor", "cluster", "init", "--node", "a")))
                .startsWith("netmoor1-");
        var etcd = property(host, "netmoor-etcd", "MainPID");
        assertThat(host.file("/proc/" + etcd + "/status"))
                .content()
                .contains("Name:\tetcd", "CapEff:\t0000000000000000");

        host.exec("systemctl", "restart", "netmoor");
        Workload.awaitConverged(host);
        assertThat(host.exec(asUser("netmoor", "cluster", "token"))).startsWith("netmoor1-");
        assertThat(property(host, "netmoor-etcd", "MainPID")).isEqualTo(etcd);

        // A reboot forgets the unit.
        host.exec("systemctl", "stop", "netmoor", "netmoor-etcd");
        host.exec("systemctl", "start", "netmoor");
        eventually(() -> assertThat(
                        host.attempt(asUser("netmoor", "cluster", "token")).out())
                .startsWith("netmoor1-"));
        assertThat(host.sh("cat services.log")).doesNotContain("netmoor1-");

        host.exec(asUser("dpkg", "--purge", "--no-triggers", "netmoor"));
        assertThat(property(host, "netmoor-etcd", "MainPID")).isEqualTo("0");
    }

    /** Other packages' triggers, such as the index of manual pages, would only cost time. */
    private static Output install(Host host, String... variables) {
        var script = String.join(" ", variables) + " dpkg --install --no-triggers --force-unsafe-io \"$0\"";
        var output = host.attempt(asUser("sh", "-c", script, Packages.DEB));
        output.orFail();
        return output;
    }

    private static void assertConfined(Host host) throws IOException {
        var daemon = "/proc/" + property(host, "netmoor", "MainPID");
        assertThat(Files.readAllLines(host.file(daemon + "/status")))
                .contains("CapEff:\t" + CAPABILITIES, "NoNewPrivs:\t1", "Seccomp:\t2");
        assertThat(host.file(daemon + "/maps")).content().contains("/usr/lib/netmoor/netmoor.jsa");
        assertThat(host.attempt("touch", daemon + "/root/usr/written").err()).contains("Read-only");

        var verified = host.attempt(asUser("systemd-analyze", "verify", "netmoor.service"));
        assertThat(verified.orFail() + verified.err()).isEmpty();
        host.exec(asUser("systemd-analyze", "security", "--offline=yes", "--threshold=49", "netmoor.service"));
    }

    private static void assertDocumented(Host host) {
        var manual = host.attempt(asUser("MANWIDTH=120", "man", "--warnings", "netmoor"));
        assertThat(manual.err()).isEmpty();
        assertThat(manual.out()).containsSubsequence("--state-dir DIR", "netmoor publish web 8080:80", "EXIT STATUS");
        assertThat(host.file("/usr/share/bash-completion/completions/netmoor"))
                .content()
                .contains("--state-dir");
        // The line is completed, and then turned into an echo of itself.
        assertThat(host.exec(asUser("zsh", "-fc", """
                zmodload zsh/zpty
                zpty shell 'TERM=xterm zsh -f -i'
                zpty -w shell 'set -o emacs; autoload compinit; compinit -D -u; echo loaded-$((1+1))'
                zpty -r shell seen '*loaded-2*'
                zpty -w shell $'netmoor doc\\t\\001echo $((1+1)): '
                zpty -r shell seen $'*2: netmoor*\\n'
                print -r -- $seen
                """))).contains("2: netmoor doctor");
    }

    private static void assertUpgradeDropsNothing(Workload workload) {
        var host = workload.host();
        var oldDaemon = property(host, "netmoor", "MainPID");
        var before = host.kernelState();
        var open = host.client().open(host.address(), 8080);
        var published = host.client().stream(host.address(), 8080);
        var linked = workload.web().stream(workload.db().address(), 5432);

        // Making the archive is slow and was seen to work, so this time it fails, which must not stop the upgrade.
        assertThat(install(host, "NETMOOR_JAVA_OPTS=-XX:+NoSuchOption").err()).contains("start more slowly");
        Workload.awaitConverged(host);

        assertThat(property(host, "netmoor", "MainPID")).isNotIn(oldDaemon, "0");
        assertThat(published.awaitMore(5).stop().losses()).isEmpty();
        assertThat(linked.awaitMore(5).stop().losses()).isEmpty();
        assertThat(open.isAlive()).isTrue();
        assertThat(host.kernelState().changesSince(before)).isEmpty();
    }

    /** db is on a network of netmoor's, so dockerd cannot bring it back alone. */
    private static void assertStartsBeforeDocker(Workload workload) {
        var host = workload.host();
        host.exec("systemctl", "stop", "docker", "netmoor");
        assertThat(property(host, "netmoor", "Result")).isEqualTo("success");
        assertThat(host.client().probe(host.address(), 8080)).isNotEqualTo(ANSWERED);

        host.exec("systemctl", "start", "docker");

        assertThat(Long.parseLong(property(host, "netmoor", "ActiveEnterTimestampMonotonic")))
                .isLessThanOrEqualTo(Long.parseLong(property(host, "docker", "InactiveExitTimestampMonotonic")));
        workload.awaitInForce();
        host.exec("systemctl", "reload", "netmoor");
        var heartbeat = property(host, "netmoor", "WatchdogTimestampMonotonic");
        eventually(() -> assertThat(property(host, "netmoor", "WatchdogTimestampMonotonic"))
                .isNotEqualTo(heartbeat));
        assertThat(property(host, "netmoor", "NRestarts")).isEqualTo("0");
    }

    private static void assertLeavesNothing(Host host) {
        host.docker("rm", "--force", "db", "web");
        host.sh("echo 'version: 1' >/etc/netmoor/policy.yaml");
        eventually(() -> assertThat(host.docker("network", "ls")).doesNotContain("backend"));
        host.exec("systemctl", "stop", "netmoor");
        host.exec(asUser("netmoor", "purge"));
        host.exec(asUser("dpkg", "--purge", "--no-triggers", "netmoor"));

        assertThat(host.exec("nft", "list", "tables")).doesNotContain("netmoor");
        // man may keep a formatted copy of a page that was read.
        assertThat(
                        host.sh(
                                "find /etc/systemd /run/docker/plugins /run/lab/system/*/upper -name '*netmoor*' ! -path '*/cache/man/*'"))
                .isEmpty();
        assertThat(host.file("/etc/netmoor/policy.yaml")).exists();
    }

    private static String property(Host host, String unit, String name) {
        return host.exec("systemctl", "show", "--value", "--property", name, unit);
    }

    private static void assertDoctorsLinesInstallTheRuntime(Host host) {
        var advice = runtimeFinding(host).path("cure").asText();
        var entry = advice.substring(advice.indexOf('"'), advice.indexOf("}}") + 2);
        assertThat(entry).isEqualTo("\"runtimes\": {\"netmoor\": {\"path\": \"/usr/bin/netmoor-runtime\"}}");

        host.sh("mkdir -p /etc/docker; echo '{" + entry
                + "}' >/etc/docker/daemon.json; pkill -HUP --pidfile /run/docker.pid");

        eventually(() -> assertThat(host.run("held")
                        .options("--runtime=netmoor")
                        .label("netmoor.links", "db")
                        .command("env")
                        .runToEnd()
                        .orFail())
                .contains("DB_PORT=tcp://"));
        // The lab's containerd has a variable that names another state directory than the package's.
        assertThat(runtimeFinding(host).path("message").asText())
                .contains("but netmoor's --state-dir is /var/lib/netmoor");
        host.exec("rm", "/etc/docker/daemon.json");
    }

    private static JsonNode runtimeFinding(Host host) {
        return Streams.stream(host.attempt(Packages.asUser("netmoor", "doctor", "--format=json"))
                        .json()
                        .path("findings"))
                .filter(finding -> finding.path("check").asText().equals("runtime"))
                .findFirst()
                .orElseThrow();
    }
}
