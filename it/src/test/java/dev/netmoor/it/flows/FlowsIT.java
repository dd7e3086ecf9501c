package dev.netmoor.it.flows;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;

class FlowsIT {
    /** Binds netmoor's NFLOG group, as tcpdump or ulogd would. */
    private static final String TAKE_GROUP = """
            import socket, struct, time
            s = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 12)
            s.send(struct.pack("=IHHII", 28, 0x401, 5, 1, 0) + struct.pack("!BBH", 0, 0, 28269) + struct.pack("=HHB3x", 5, 1, 1))
            print("error", struct.unpack_from("=i", s.recv(99), 16)[0], flush=True)
            time.sleep(300)
            """;

    private static final String SCAN = """
            import socket, sys
            s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            for port in range(1, 30001):
                s.sendto(b"x", (sys.argv[1], port))
            """;

    @Scenario
    @OnBothEngines
    @HostWith(HostOption.IPV6)
    void connectionsAndDropsAreNamedCountedExplainedAndKept(Host host, Client client) {
        var db = host.run("db")
                .label("netmoor.allow", "5432 from app, 5432 from 192.0.2.2, icmp from app")
                .label("netmoor.publish", "15432:5432")
                .serving(5432, 22)
                .start();
        var app = host.run("app").start();
        host.netmoor().awaitConverged();
        var follower = host.spawn("follower", "netmoor", "flows", "db", "--follow", "--dropped");
        eventually(() -> assertThat(follower.output()).contains("waiting for new connections"));

        app.connect(db.address(), 5432);
        app.connect(db.address6(), 5432);
        client.connect(host.address(), 15432);
        app.attempt("ping", "-c1", db.address()).orFail();
        assertThat(app.probeUdp(db.address6(), 22)).isEqualTo(TIMED_OUT);
        client.serve(9);
        host.docker("run", "--rm", "--name=brief", "busybox", "nc", client.address(), 9);
        var expected = List.of(
                "app > db icmp allowed 1",
                "app > db 5432/tcp allowed 2",
                "app > db 22/udp dropped 1",
                "brief > 192.0.2.2 9/tcp allowed 1",
                "192.0.2.2 > db 5432/tcp allowed 1");
        assertThat(flows(host)).isEqualTo(expected);

        assertThat(host.netmoor().run("flows", "app").orFail())
                .containsPattern("app +db +5432/tcp +allowed +2 .* ago +db: label netmoor.allow: 5432/tcp from app")
                .containsPattern("app +db +22/udp +dropped +1 .* ago +db: label netmoor.allow: no item allows 22/udp")
                .doesNotContain("brief");
        eventually(() -> assertThat(follower.output()).contains("dropped  app -> db 22/udp"));
        assertThat(follower.output()).doesNotContain("5432");
        var id = host.netmoor().get("/v1/flows?dropped=true").json().at("/flows/0/id");
        assertThat(host.netmoor()
                        .get("/v1/flows/" + id.asText())
                        .json()
                        .at("/why/path")
                        .asText())
                .contains(db.address6().toString());
        assertThat(host.netmoor().get("/metrics").body())
                .contains(
                        "netmoor_flows_total{verdict=\"allowed\"} 5.0", "netmoor_flows_total{verdict=\"dropped\"} 1.0");

        assertThat(host.netmoor().stop()).isZero();
        assertThat(host.netmoor().run("snapshot", "--flows").json().at("/flows/flows"))
                .hasSize(5);
        app.remove();
        host.run("squatter").start();
        var again = host.run("app").start();
        host.netmoor().start().awaitConverged();
        assertThat(flows(host)).isEqualTo(expected);
        again.connect(db.address(), 5432);
        assertThat(flows(host)).contains("app > db 5432/tcp allowed 3");

        host.netmoor().stop();
        host.netmoor().run("purge").orFail();
        assertThat(host.netmoor().stateDirectory().resolve("flows.db")).doesNotExist();
    }

    @Scenario
    void anAuditBecomesAPolicyThatKeepsWhatWasSeenAndDiffNamesWhatAChangeCuts(Host host, Client client)
            throws IOException {
        host.sh(
                "echo 0 | tee /proc/sys/net/bridge/bridge-nf-call-ip*tables; echo 'nameserver 127.0.0.2' >/etc/resolv.conf");
        var upstream = host.spawn("upstream", "env", "LISTEN=127.0.0.2", "upstream-dns");
        client.exec("sh", "-c", "ip address add 198.51.100.7/32 dev lo");
        host.exec("ip", "route", "add", "198.51.100.7/32", "via", client.address());
        client.serve(443, 444);
        var network = host.createNetwork("back");
        var db = host.run("db").on(network).serving(5432, 22).start();
        var web =
                host.run("web").on(network).options("-p", "8080:80").serving(80).start();
        eventually(() -> assertThat(upstream.output()).contains("ready"));
        host.netmoor().awaitConverged();
        assertThat(host.netmoor().run("flows").err()).contains("not seen on back");

        host.netmoor().applyPolicy("""
                version: 1
                host:
                  routes: [blackhole 10.66.0.0/16]  # kept
                containers:
                  - match: {name: "*"}
                    firewall: audit
                """);
        host.netmoor().awaitConverged();
        web.connect("db", 5432);
        web.connect("api.example", 443);
        client.connect(host.address(), 8080);
        var suggested = host.netmoor().run("suggest");
        assertThat(suggested.err()).isEmpty();
        assertThat(suggested.orFail())
                .contains(
                        "# kept",
                        "allow: [5432 from web]",
                        "allow: [80 from @internet]",
                        "egress: [5432 to db, 443 to dns:api.example]");

        var directory = host.newDirectory();
        var next = Files.writeString(directory.resolve("next.yaml"), suggested.out());
        var strict = Files.writeString(
                directory.resolve("strict.yaml"), suggested.out().replace(", 443 to dns:api.example", ""));
        var snapshot = Files.writeString(
                directory.resolve("host.json"),
                host.netmoor().run("snapshot", "--flows").orFail());
        assertThat(host.netmoor().run("diff", "--policy", next).out()).contains("Cuts none of 3 seen flows.");
        assertThat(host.netmoor()
                        .run("diff", "--policy", strict, "--snapshot", snapshot, "--format=markdown")
                        .out())
                .contains("Cuts 1 of 3 seen flows.", "\ncuts: web -> api.example 443/tcp, seen 1 time");

        host.netmoor().applyPolicy(suggested.out());
        host.netmoor().awaitConverged();
        assertThat(web.connect("db", 5432).name()).isEqualTo("db");
        web.connect("api.example", 443);
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);
        assertThat(web.probeUdp(db.address(), 22)).isEqualTo(TIMED_OUT);
        assertThat(db.probeUdp(client.address(), 443)).isEqualTo(TIMED_OUT);
    }

    @Scenario
    void aScanIsLimitedAndCountedAndLeavesOtherFlowsAlone(Host host) {
        var db = host.run("db")
                .label("netmoor.allow", "5432 from any")
                .serving(5432)
                .start();
        var scanner = host.run("scanner").start();
        host.netmoor().awaitConverged();
        host.connect(db.address(), 5432);

        scanner.execFromHost("python3", "-c", SCAN, db.address());

        var listing = host.netmoor().run("flows", "--format=json");
        var flows = listing.json().path("flows");
        assertThat(flows)
                .map(FlowsIT::summary)
                .contains("host > db 5432/tcp allowed 1")
                .hasSizeLessThan(55);
        assertThat(listing.err()).contains("came too fast");
        assertThat(listing.json().path("suppressed").asLong()).isPositive();
        long recorded = flows.valueStream()
                .mapToLong(flow -> flow.path("count").asLong())
                .sum();
        assertThat(recorded
                        + listing.json().path("suppressed").asLong()
                        + listing.json().path("lost").asLong())
                .isEqualTo(30_001);
    }

    @Scenario
    @Tag("long")
    void recordingStopsAndResumesWithTheSettingTheGroupAndTheFile(Host host) throws IOException {
        var db = host.run("db").serving(5432).start();
        var file = host.netmoor().stateDirectory().resolve("flows.db");
        var threads = "cat /proc/$(pgrep -o java)/task/*/comm";
        assertThat(host.sh(threads)).contains("netmoor-flows");

        host.netmoor().applyPolicy("{version: 1, host: {flows: off}}");
        eventually(() -> assertThat(host.sh(threads)).doesNotContain("netmoor-flows"));
        host.connect(db.address(), 5432);
        assertThat(host.netmoor().run("flows").exitCode()).isOne();
        assertThat(file).doesNotExist();

        var rival = host.spawn("rival", "python3", "-c", TAKE_GROUP);
        eventually(() -> assertThat(rival.output()).contains("error 0"));
        Files.writeString(file, "x".repeat(5000));
        host.netmoor().applyPolicy("version: 1");
        host.netmoor().awaitProblem("another program reads NFLOG group 28269");
        assertThat(host.netmoor().log()).contains("flows.db was damaged");

        rival.signal("TERM");
        host.netmoor().awaitConverged();
        host.connect(db.address(), 5432);
        assertThat(flows(host)).containsExactly("host > db 5432/tcp allowed 1");
    }

    @Scenario
    @Tag("long")
    @OnBothEngines
    void containersThatLiveForAMomentGetTheirNames(Host host) {
        var db = host.run("db")
                .label("netmoor.allow", "5432 from any")
                .serving(5432)
                .start();
        host.netmoor().awaitConverged();

        for (int job = 10; job < 30; job++) {
            host.docker("run", "--rm", "--name=job" + job, "busybox", "nc", db.address(), 5432);
        }

        assertThat(flows(host)).hasSize(20).allMatch(flow -> flow.matches("job[0-9]+ > db 5432/tcp allowed 1"));
    }

    private static List<String> flows(Host host) {
        return host.netmoor()
                .run("flows", "--format=json")
                .json()
                .path("flows")
                .valueStream()
                .map(FlowsIT::summary)
                .toList();
    }

    private static String summary(JsonNode flow) {
        return nameOf(flow.path("client")) + " > " + nameOf(flow.path("server")) + " "
                + (flow.path("port").isNull() ? "" : flow.path("port") + "/")
                + flow.path("protocol").asText() + " " + flow.path("verdict").asText() + " " + flow.path("count");
    }

    private static String nameOf(JsonNode end) {
        return end.path("type").asText().equals("host")
                ? "host"
                : end.path("name").asText(end.path("address").asText());
    }
}
