package dev.netmoor.it.dns;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Job;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

/** dockerd asks the host's name servers from the host's namespace, where no route or rule of a container applies. */
class RestrictedLookupsIT {
    private static final String DOCKERS = "127.0.0.11";
    private static final String NETMOORS = "127.0.0.109";
    private static final String DIG = "dig +tries=1 +time=1 @";
    private static final String FOUND = "198.51.100.7";

    @Scenario
    @OnBothEngines
    void externalQueriesLeaveOnlyIfEgressAllowsThem(Host host) {
        var stub = resolverOnLoopback(host);
        var network = host.createNetwork("back");
        var db = host.run("db")
                .on(network)
                .options("--network-alias=store", "--hostname=primary")
                .serving(80)
                .start();
        var app = host.run("app")
                .on(network)
                .label("netmoor.egress", "80 to db")
                .options("--link=db:old")
                .start();
        var both = host.run("both").on(network).label("netmoor.dns", "on").start();
        host.run("sharer")
                .options("--network=container:both")
                .label("netmoor.egress", "none")
                .start();
        var allowed = host.run("allowed")
                .on(network)
                .label("netmoor.egress", "53/udp to host")
                .start();
        var visitor = host.run("visitor").label("netmoor.egress", "none").start();
        network.connect(visitor);
        eventually(() -> assertThat(visitor.read("/etc/hosts")).contains("store"));
        network.disconnect(visitor);
        eventually(() -> assertThat(visitor.read("/etc/hosts")).doesNotContain("store"));
        host.netmoor().awaitConverged();

        assertThat(dig(allowed, DOCKERS, "+short allowed.example")).isEqualTo(FOUND);
        assertThat(dig(app, DOCKERS, "secret.example")).contains("status: NXDOMAIN");
        assertThat(dig(both, NETMOORS, "secret.example")).contains("status: NXDOMAIN");
        queryEveryResolverPort(app);
        queryEveryResolverPort(both);
        queryEveryResolverPort(visitor);
        assertThat(stub.output()).contains("allowed.example").doesNotContain("secret");
        var names = List.of("db", "store", "primary", "old", "db.back", db.id().substring(0, 12));
        assertThat(dig(app, DOCKERS, "+short " + String.join(" ", names)).lines())
                .hasSameSizeAs(names)
                .containsOnly("" + db.address());
        assertThat(dig(app, DOCKERS, "+short +tcp -x " + db.address())).isEqualTo("db.back.");

        host.netmoor().kill();
        queryEveryResolverPort(app);
        assertThat(stub.output()).doesNotContain("secret");
        assertThat(app.connect("store", 80).name()).isEqualTo("db");

        host.netmoor().run("apply");
        queryEveryResolverPort(app);
        assertThat(stub.output()).doesNotContain("secret");
        assertThat(app.connect("db", 80).name()).isEqualTo("db");

        host.netmoor().run("purge").orFail();
        assertThat(dig(app, DOCKERS, "+short free.example")).isEqualTo(FOUND);
    }

    @Scenario
    @OnBothEngines
    @Tag("long")
    void lookupsFollowADefaultRouteOrFail(Host host, Client client) {
        var upstream = ready(client.spawn("upstream", "upstream-dns"));
        var network = host.createNetwork("back");
        var routed = host.run("routed")
                .on(network)
                .label("netmoor.routes", "default via vpn")
                .start();
        var cured = host.run("cured")
                .on(network)
                .label("netmoor.routes", "default via vpn")
                .options("--dns", client.address())
                .start();
        var narrow = host.run("narrow")
                .on(network)
                .label("netmoor.egress", "53/udp to " + client.address())
                .start();
        var elsewhere = host.run("elsewhere")
                .on(network)
                .label("netmoor.egress", "53/udp to 192.0.2.99")
                .start();
        eventually(() -> assertThat(elsewhere.read("/etc/hosts")).contains("routed"));

        assertThat(dig(narrow, DOCKERS, "+short www.example")).isEqualTo(FOUND);
        List.of(routed, cured, elsewhere).forEach(asker -> dig(asker, DOCKERS, "secret.example"));
        assertThat(upstream.output()).doesNotContain("secret");

        var vpn = host.run("vpn").on(network).start();
        vpn.execFromHost("iptables", "-t", "nat", "-A", "POSTROUTING", "-o", "eth0", "-j", "MASQUERADE");
        vpn.execFromHost(
                "sysctl",
                "net.ipv4.ip_forward=1",
                "net.ipv4.conf.all.send_redirects=0",
                "net.ipv4.conf.eth0.send_redirects=0");
        eventually(() -> assertThat(dig(routed, DOCKERS, "+short www.example")).isEqualTo(FOUND));
        assertThat(vpn.execFromHost("conntrack", "-L", "-p", "udp", "--dport", 53))
                .contains("src=" + routed.address());

        host.docker("rm", "--force", "routed", "narrow", "elsewhere");
        var stub = resolverOnLoopback(host);
        var stranded = host.run("stranded")
                .on(network)
                .label("netmoor.routes", "default via vpn")
                .label("netmoor.dns", "on")
                .start();
        host.netmoor().awaitConverged();
        eventually(() -> assertThat(stranded.read("/etc/resolv.conf")).contains(NETMOORS));
        var problem = host.netmoor().awaitProblem("outside names");
        assertThat(problem.path("container").asText()).isEqualTo("stranded");
        assertThat(problem.path("cure").asText()).contains("--dns");
        assertThat(dig(stranded, NETMOORS, "secret.example")).contains("status: SERVFAIL");
        assertThat(dig(cured, DOCKERS, "+short www.example")).isEqualTo(FOUND);

        host.netmoor().kill();
        assertThat(dig(cured, DOCKERS, "+short www.example")).isEqualTo(FOUND);
        queryEveryResolverPort(stranded);
        assertThat(stub.output()).doesNotContain("secret");
    }

    /** Docker's resolver really listens on two random ports. */
    private static void queryEveryResolverPort(Container asker) {
        var sockets = asker.execFromHost("ss", "-Hlntu", "src", DOCKERS).lines().toList();
        assertThat(sockets).hasSize(2);
        var digs = new StringBuilder();
        for (var socket : sockets) {
            var transport = socket.startsWith("tcp") ? "+tcp" : "+notcp";
            for (var port : List.of("53", socket.replaceFirst(".*127.0.0.11:(\\d+).*", "$1"))) {
                digs.append(DIG + DOCKERS + " " + transport + " -p " + port + " secret.example & ");
            }
        }
        asker.execFromHost("sh", "-c", digs + "wait");
    }

    private static Job resolverOnLoopback(Host host) {
        host.sh("echo 'nameserver 127.0.0.2' >/etc/resolv.conf");
        return ready(host.spawn("stub", "env", "LISTEN=127.0.0.2", "upstream-dns"));
    }

    private static Job ready(Job server) {
        eventually(() -> assertThat(server.output()).contains("ready"));
        return server;
    }

    /** A query that gets no reply is a valid result here. */
    private static String dig(Container asker, String server, String arguments) {
        return asker.execFromHost("sh", "-c", DIG + server + " " + arguments + " || true");
    }
}
