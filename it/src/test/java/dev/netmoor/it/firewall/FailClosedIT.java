package dev.netmoor.it.firewall;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.netmoor.it.fixtures.OwnNetworks;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Checks packets, status, why, doctor and /readyz when nftables refuses a change. The refusals are real, not mocked.
 */
class FailClosedIT {
    private static final String BRIDGE_NAME = "com.docker.network.bridge.name=";

    @Scenario
    void aBridgeWithAnOddNameAffectsOnlyItsOwnContainers(Host host, Client client) {
        client.serve(80);
        host.serve(99);
        var accented = host.createNetwork("accented", "--opt", BRIDGE_NAME + "br-büro");
        var starred = host.createNetwork("starred", "--opt", BRIDGE_NAME + "br*odd");
        var plain = host.run("plain")
                .label("netmoor.egress", "none")
                .label("netmoor.publish", "8080:80")
                .serving(80)
                .start();
        var onAccented = host.run("on-accented")
                .on(accented)
                .label("netmoor.publish", "8081:80")
                .serving(80)
                .label("netmoor.egress", "80 to any")
                .start();
        var onStarred = host.run("on-starred")
                .on(starred)
                .label("netmoor.egress", "80 to any")
                .start();
        var unguarded = host.run("unguarded").on(starred).start();

        eventually(() -> assertThat(problems(host))
                .anyMatch(problem -> problem.contains("network starred") && problem.contains("br*odd"))
                .anyMatch(problem -> problem.startsWith("on-starred") && problem.contains("is cut off"))
                .hasSize(2));

        assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(host.probe(Ip.of("127.0.0.1"), 8080)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(host.probe(Ip.of("127.0.0.1"), 8081)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(onAccented.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(unguarded.probe(host.address(), 99)).isEqualTo(ProbeResult.ANSWERED);
        assertNoneAnswered(
                () -> plain.probe(client.address(), 80),
                () -> onAccented.probe(host.address(), 99),
                () -> onStarred.probe(host.address(), 99));
        assertThat(host.netmoor().get("/readyz").status()).isEqualTo(200);

        host.docker("rm", "--force", "on-starred", "unguarded");
        host.docker("network", "rm", "starred");
        host.netmoor().awaitConverged();
        assertThat(host.sh("nft list tables")).doesNotContain("cutoff");
    }

    @Scenario
    @HostWith({HostOption.NO_DAEMON, HostOption.IPV6})
    void whileTheKernelRefusesTheRulesFirewalledContainersAreCutOffAndReported(Host host, Client client) {
        client.serve(80);
        var db = host.run("db")
                .label("netmoor.allow", "none")
                .options("--publish", "8080:80")
                .serving(80)
                .start();
        var other =
                host.run("other").options("--publish", "8081:80").serving(80).start();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED);
        var before = host.netmoor().run("why", client.address(), "host:8080");
        assertThat(before.out().lines())
                .startsWith("not in force: db: label netmoor.allow: the kernel lacks 'nftables table inet netmoor'")
                .anyMatch(line -> line.startsWith("allowed: "));
        var refusedRules = withARuleThatNoKernelTakes(host);

        var doctor = host.attempt("env", refusedRules, "netmoor", "doctor");
        assertThat(doctor.exitCode()).isOne();
        assertThat(doctor.out().replaceAll("\\s+", " "))
                .contains("'tcp dport 1 masquerade'", "Operation not supported");

        var daemon = host.spawn("refused", "env", refusedRules, "netmoor", "daemon");
        awaitNotReady(host, "cannot load nftables table inet netmoor", "Operation not supported");
        assertThat(problems(host))
                .anyMatch(problem -> problem.startsWith("db") && problem.contains("is cut off"))
                .noneMatch(problem -> problem.contains("5.10"));
        assertThat(client.probe(host.address(), 8081)).isEqualTo(ProbeResult.ANSWERED);
        assertNoneAnswered(
                () -> client.probe(host.address(), 8080),
                () -> client.probe(host.address6(), 8080),
                () -> host.probe(Ip.of("127.0.0.1"), 8080),
                () -> other.probe(db.address(), 80),
                () -> other.probe(db.address6(), 80),
                () -> db.probe(client.address(), 80));
        var why = host.netmoor().run("why", client.address(), "host:8080");
        assertThat(why.exitCode()).isOne();
        assertThat(why.out())
                .startsWith("not in force: db: label netmoor.allow")
                .contains("cut off");

        daemon.signal("TERM");
        daemon.awaitExit();
        host.netmoor().start().awaitConverged();
        forgetNeighbors(db);
        assertThat(db.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(host.netmoor().run("why", client.address(), "host:8080").out())
                .startsWith("blocked: ");
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    void withoutLibnftablesAFirewalledContainerIsCutOffUntilAPurge(Host host, Client client) {
        client.serve(80);
        host.sh("mount -n --bind /dev/null $(ldconfig -p | sed -n 's/.*libnftables.so.1 .* => //p')");
        var app = host.run("app").label("netmoor.egress", "none").start();

        assertThat(host.netmoor().run("apply").err()).contains("libnftables", "is cut off");
        assertThat(app.probe(client.address(), 80)).isEqualTo(ProbeResult.TIMED_OUT);

        host.netmoor().run("purge").orFail();
        forgetNeighbors(app);
        assertThat(app.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
    }

    @Scenario
    void onANetmoorNetworkAContainerStartsOnlyWithItsFirewallInTheKernel(Host host, Client client) {
        client.serve(80);
        OwnNetworks.declare(host, "app: {subnets: [10.90.0.0/24]}");
        var owner = host.spawn(
                "owner",
                "sh",
                "-c",
                "mkfifo /run/owner; (echo 'add table bridge netmoor { flags owner; }'; cat /run/owner) | nft -i");
        eventually(() -> assertThat(host.sh("nft list tables")).contains("bridge netmoor"));
        var guarded = OwnNetworks.on(host, "app", "guarded")
                .label("netmoor.egress", "none")
                .command("true");

        assertThat(guarded.runToEnd().err()).contains("label netmoor.egress", "table bridge netmoor");
        assertThat(OwnNetworks.on(host, "app", "open").start().probe(client.address(), 80))
                .isEqualTo(ProbeResult.ANSWERED);

        host.sh(": > /run/owner");
        owner.awaitExit();
        guarded.runToEnd().orFail();
    }

    /** Debian 12's libnftables crashes on such a set, as a container on the host's network may write one. */
    @Scenario
    void aSetFromANewerNftNeitherCrashesTheDaemonNorLiftsARestriction(Host host, Client client) {
        client.serve(80);
        host.netmoor().applyPolicy("version: 1\nlists: {banned: [203.0.113.0/24]}\n");
        var early = host.run("early").label("netmoor.egress", "80 to any").start();
        host.netmoor().awaitConverged();
        var laterNft =
                "cd $LAB_CACHE/nftables-trixie/usr; lib/*/ld-linux*.so.? --library-path lib/*-linux-gnu sbin/nft ";
        host.sh(laterNft + "'table inet other { set banned { type ipv4_addr; }; }'");

        // Set elements are written without libnftables, but a list is not.
        var plain = host.run("plain").label("netmoor.egress", "none").start();
        host.netmoor().awaitConverged();
        assertThat(plain.probe(client.address(), 80)).isEqualTo(ProbeResult.TIMED_OUT);
        var late = host.run("late").label("netmoor.deny", "any to @banned").start();

        eventually(() -> assertThat(problems(host))
                .anyMatch(problem -> problem.contains("crashes on the set \"banned\""))
                .anyMatch(problem -> problem.startsWith("late") && problem.contains("is cut off")));
        assertThat(early.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(late.probe(client.address(), 80)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(host.netmoor().run("doctor").out().replaceAll("\\s+", " ")).contains("crashes on the set");

        host.sh(laterNft + "delete table inet other");
        host.netmoor().hangUp();
        host.netmoor().awaitConverged();
    }

    @Scenario
    void aBadLabelLeavesTheDaemonReady(Host host) {
        host.run("web").label("netmoor.allow", "eighty from any").start();

        host.netmoor().awaitProblem("eighty");

        assertThat(host.netmoor().get("/readyz").status()).isEqualTo(200);
    }

    /** A cutoff also drops ARP, so a neighbor lookup that is about to time out would make the next probe fail. */
    private static void forgetNeighbors(Container container) {
        container.execFromHost("ip", "neighbor", "flush", "all");
    }

    /** Returns an environment in which one of netmoor's rule files has an extra line. */
    private static String withARuleThatNoKernelTakes(Host host) {
        var classes = host.newDirectory();
        var file = "dev/netmoor/actuators/nftables/inet/refusals.nft";
        host.exec(
                "install",
                "-D",
                Path.of("../actuators/src/main/resources", file).toAbsolutePath(),
                classes.resolve(file));
        host.sh("printf 'chain wrong {\\n type filter hook prerouting priority 0;\\n tcp dport 1 masquerade\\n}\\n' >> "
                + classes.resolve(file));
        return "NETMOOR_JAVA_OPTS=-Xshare:off -Djava.io.tmpdir=" + classes + " -Xbootclasspath/a:" + classes;
    }

    private static void awaitNotReady(Host host, String... reason) {
        Eventually.await("the daemon says why it is not ready")
                .ignoreException(UncheckedIOException.class)
                .untilAsserted(() -> {
                    var answer = host.netmoor().get("/readyz");
                    assertThat(answer.status()).isEqualTo(503);
                    assertThat(answer.body()).contains(reason);
                });
    }

    private static List<String> problems(Host host) {
        return Streams.stream(host.netmoor().status().path("problems"))
                .map(problem -> problem.path("container").asText() + ": "
                        + problem.path("place").asText() + ": "
                        + problem.path("cause").asText())
                .toList();
    }
}
