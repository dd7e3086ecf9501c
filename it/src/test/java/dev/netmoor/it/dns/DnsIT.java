package dev.netmoor.it.dns;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Job;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

class DnsIT {
    private static final String SERVER = "127.0.0.109";

    @Scenario
    @OnBothEngines
    @HostWith(HostOption.IPV6)
    void namesResolveOnTheDefaultBridgeAndTheRestGoesUpstream(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var upstream = upstream(client);
        host.netmoor()
                .applyPolicy("{version: 1, containers: [{match: {name: app}, dns: on, links: ['far:database']}]}");
        var app = host.run("app")
                .options("--dns-search=corp.example", "--dns-option=timeout:1")
                .serving(53)
                .start();
        var one = host.run("one")
                .label("netmoor.service", "web")
                .exposing(80)
                .serving(80)
                .start();
        var two = host.run("two")
                .label("netmoor.service", "web")
                .label("netmoor.dns", "on")
                .exposing(80)
                .serving(80)
                .start();
        var far = host.run("far").on(host.createNetwork("other")).exposing(80).start();
        host.netmoor().awaitConverged();

        assertThat(app.read("/etc/resolv.conf"))
                .contains("\nnameserver " + SERVER + "\n", "\nsearch corp.example\n", "timeout:1")
                .doesNotContain("\nnameserver 192.0.2.2");
        assertThat(app.connect("one", 80).name()).as("busybox").isEqualTo("one");
        assertThat(withGlibc(app, "ahosts TWO")).contains("" + two.address(), "" + two.address6());
        assertThat(withGlibc(app, "hosts " + one.address())).endsWith(" one");
        assertThat(withGlibc(app, "ahostsv4 big.example").lines())
                .as("truncated, then over TCP")
                .hasSize(300);
        var twice = dig(app, "+short web web").lines().toList();
        assertThat(twice)
                .containsOnly("" + one.address(), "" + two.address())
                .containsExactly(twice.get(0), twice.get(1), twice.get(1), twice.get(0));
        assertThat(dig(app, "+short +tcp AAAA tasks.web").lines())
                .containsExactlyInAnyOrder("" + one.address6(), "" + two.address6());
        assertThat(dig(app, "+short SRV _http._tcp.web").lines())
                .containsExactlyInAnyOrder("0 1 80 one.", "0 1 80 two.");
        assertThat(dig(app, "+short -x " + two.address6() + " database www.example")
                        .lines())
                .containsExactly("two.", "" + far.address(), "198.51.100.7");
        assertThat(dig(app, "AAAA far")).contains("status: NOERROR", "ANSWER: 0", "SOA", "EDNS: version: 0");
        assertThat(dig(app, "+edns=1 +noednsnegotiation web")).contains("status: BADVERS");
        assertThat(dig(two, "database far -x " + far.address()).split("status: NXDOMAIN"))
                .hasSize(4);
        assertThat(upstream.output().lines())
                .contains("www.example")
                .doesNotContain("web", "one")
                .noneMatch(name -> name.endsWith(".arpa"));
        assertThat(Probes.inParallel(List.of(one, client), from -> from.probeUdp(app.address(), 109)))
                .doesNotContainValue(ProbeResult.ANSWERED);
        assertThat(one.connectUdp(app.address(), 53).name())
                .as("its own server")
                .isEqualTo("app");

        host.docker("pause", "two");
        promptly(
                host,
                () -> assertThat(dig(app, "+short web web-2").lines())
                        .containsExactly("" + one.address(), "" + two.address()));

        // Docker 20.10 rewrites the file when the container joins a user-defined network.
        var joined = host.createNetwork("joined");
        var member =
                host.run("member").on(joined).options("--network-alias=nick").start();
        joined.connect(app);
        promptly(host, () -> assertThat(app.read("/etc/resolv.conf")).contains("\nnameserver " + SERVER + "\n"));
        promptly(
                host,
                () -> assertThat(dig(app, "+short nick www.example").lines())
                        .containsExactly("" + member.address(), "198.51.100.7"));

        host.netmoor().applyPolicy("version: 1");
        assertThat(app.read("/etc/resolv.conf")).contains("nameserver ").doesNotContain("netmoor");
        assertThat(app.execFromHost("nft", "list", "tables")).doesNotContain("netmoor");
    }

    @Scenario
    @Tag("long")
    void lookupsSurviveARestartAndRespectEditsAndInternalNetworks(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var upstream = upstream(client);
        var app = host.run("app")
                .options("--dns-option=timeout:2", "--dns-option=attempts:5")
                .start();
        var dockers = app.read("/etc/resolv.conf");
        var db = host.run("db").label("netmoor.dns", "on").start();
        var inmate = host.run("inmate")
                .on(host.createNetwork("sealed", "--internal"))
                .label("netmoor.dns", "on")
                .start();
        host.netmoor()
                .applyPolicy(
                        "{version: 1, containers: [{match: {name: app}, dns: on}], host: {dns: {domain: Docker.}, hosts-file: /etc/hosts}}");
        host.netmoor().awaitConverged();

        assertThat(dig(inmate, "leak.example")).contains("status: NXDOMAIN");
        assertThat(upstream.output()).doesNotContain("leak");
        assertThat(host.exec("getent", "hosts", "db")).startsWith("" + db.address());
        assertThat(host.exec("dig", "@" + SERVER, "+short", "db.docker")).isEqualTo("" + db.address());
        assertThat(host.exec("dig", "@" + SERVER, "absent.docker", "www.example"))
                .containsSubsequence("status: NXDOMAIN", "status: REFUSED");

        host.netmoor().kill();
        var lookup = host.spawn("lookup", glibc(app, "ahostsv4 db"));
        // The resolver would run out of retries if the daemon started slowly, so it is paused after its first
        // unanswered query.
        eventually(
                () -> assertThat(app.execFromHost("ss", "-Hun", "dst", SERVER)).isNotEmpty());
        lookup.signal("STOP");
        host.netmoor().start();
        lookup.signal("CONT");
        assertThat(lookup.awaitExit()).isZero();
        assertThat(lookup.output()).contains("" + db.address());

        db.sh("echo 'search mine.example' >>/etc/resolv.conf");
        assertThat(host.netmoor()
                        .awaitProblem("the edit stays")
                        .path("severity")
                        .asText())
                .isEqualTo("notice");
        db.sh("echo 'nameserver 192.0.2.9' >/etc/resolv.conf");
        eventually(() ->
                assertThat(host.netmoor().status().path("problems").toString()).contains("netmoor leaves it alone"));

        app.sh("echo 'nameserver 192.0.2.9' >/etc/resolv.conf");
        app.restart();
        promptly(host, () -> assertThat(app.read("/etc/resolv.conf")).contains(SERVER));

        host.netmoor().stop();
        host.netmoor().run("purge").orFail();
        assertThat(db.read("/etc/resolv.conf")).isEqualTo("nameserver 192.0.2.9\n");
        assertThat(app.read("/etc/resolv.conf")).isEqualTo(dockers);
        assertThat(host.file("/etc/hosts")).content().doesNotContain("netmoor");
    }

    @Scenario
    void diffShowsAListenerUntilItsPortIsFree(Host host) {
        var occupant = host.spawn("occupant", "upstream-dns");
        eventually(() -> assertThat(occupant.output()).contains("ready"));
        host.netmoor().applyPolicy("{version: 1, host: {dns: on}}");
        host.netmoor().awaitProblem("cannot answer DNS queries");

        // With NETMOOR_POLICY set, diff would plan from a snapshot, which does not list the listeners.
        Object[] diff = {"env", "-u", "NETMOOR_POLICY", "netmoor", "diff"};
        assertThat(host.attempt(diff).out()).contains("+ DNS listener " + SERVER + ":53");

        occupant.signal("TERM");
        host.netmoor().awaitConverged();
        assertThat(host.exec(diff)).isEqualTo("No changes.");
    }

    private static Job upstream(Client client) {
        var server = client.spawn("upstream", "upstream-dns");
        eventually(() -> assertThat(server.output()).contains("ready"));
        return server;
    }

    private static String dig(Container asker, String arguments) {
        return asker.execFromHost((Object[]) ("dig @" + SERVER + " " + arguments).split(" "));
    }

    private static String withGlibc(Container asker, String arguments) {
        return asker.execFromHost(glibc(asker, arguments));
    }

    /** The machine's own resolver, with the container's network and resolv.conf. */
    private static Object[] glibc(Container asker, String arguments) {
        var facts = asker.inspect();
        return new Object[] {
            "nsenter",
            "--net",
            "--target=" + facts.at("/State/Pid"),
            "unshare",
            "--mount",
            "sh",
            "-ec",
            "mount --bind " + facts.path("ResolvConfPath") + " /etc/resolv.conf; exec getent -s dns " + arguments
        };
    }
}
