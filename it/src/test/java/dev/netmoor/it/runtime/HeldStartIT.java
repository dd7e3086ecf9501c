package dev.netmoor.it.runtime;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.FirstPackets;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Job;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;

/** With netmoor-runtime, a container's first instruction finds its settings in force, or never runs. */
@HostWith(HostOption.RUNTIME)
class HeldStartIT {
    @Scenario
    @OnBothEngines(always = true)
    void theFirstInstructionFindsEverySettingInForce(Host host, Client client) {
        client.serve(80, 443);
        var front = host.createNetwork("front");
        host.run("db")
                .on(host.createNetwork("back"))
                .label("netmoor.allow", "5432 from web")
                .exposing(5432)
                .serving(5432)
                .start();
        var script = """
                cat /dev/netmoor/status; ip route; cat /proc/net/arp; grep api.internal /etc/hosts
                nc database 5432; nc 127.0.0.1 6543; nc %1$s 443
                nslookup -type=a example.org 2>&1 | grep -o NXDOMAIN; timeout 0.3 nc %1$s 80""".formatted(client.address());
        host.docker(
                "create",
                "--name=web",
                "--network",
                front,
                "--read-only",
                "--init",
                "--label=netmoor.links=db:database",
                "--label=netmoor.localhost=6543=db:5432",
                "--label=netmoor.egress=443 to %s, 5432 to db".formatted(client.address()),
                "--label=netmoor.routes=blackhole 10.66.0.0/16",
                "--label=netmoor.neighbors=172.18.9.9=02:00:00:00:00:09",
                "--label=netmoor.hosts=api.internal=10.9.0.4",
                "--label=netmoor.publish=8080:80",
                "busybox",
                "sh",
                "-c",
                script);

        // While the daemon is frozen, only a start that does not wait for it can get anywhere.
        var start = new Job[1];
        host.netmoor().whileFrozen(() -> {
            start[0] = host.spawn("start", "docker", "start", "--attach", "web");
            eventually(() -> host.exec("pgrep", "-f", "netmoor-runtime .* create"));
            assertThat(start[0].output()).isEmpty();
        });
        start[0].awaitExit();

        assertThat(start[0].output())
                .startsWith("ready\n")
                .contains(
                        "blackhole 10.66.0.0/16",
                        "02:00:00:00:00:09",
                        "10.9.0.4 api.internal",
                        "client 443",
                        "NXDOMAIN")
                .containsPattern("db 5432 .*\ndb 5432 ")
                .doesNotContain("client 80");
        assertThat(host.netmoor().log()).containsPattern("(?s)\\+ [^\n]*8080/tcp.*in web: \\+ status ready");
    }

    @Scenario
    @Tag("docker28")
    void dockersOwnReportOfAHeldContainerChangesNothing(Host host) {
        host.netmoor()
                .applyPolicy(
                        "version: 1\nhost: {firewall: {inbound: closed}}\nnetworks: {own: {subnets: [10.70.0.0/24]}}");
        var front = host.createDualStackNetwork("front");
        eventually(() -> host.docker("network", "inspect", "own"));
        host.netmoor().awaitConverged();
        int before = host.netmoor().loggedChanges().size();

        host.run("app")
                .on(front)
                .options("--network=own", "--publish=80", "--publish=127.0.0.1:8053:53/udp", "--health-cmd=true")
                .label("netmoor.allow", "80 from 192.0.2.0/24")
                .label("netmoor.egress", "443 to dns:example.org")
                .label("netmoor.publish", "81")
                .start();
        host.netmoor().awaitSettled();

        var changes = host.netmoor().loggedChanges();
        assertThat(changes.subList(before, changes.size()))
                .anyMatch(line -> line.contains("docker-proxy"))
                .last()
                .asString()
                .contains("status ready");
    }

    @Scenario
    void aContainerWhoseRestrictionCannotBePutInForceDoesNotStart(Host host) {
        var odd = host.createNetwork("odd", "--opt", "com.docker.network.bridge.name=br*odd");
        var lan = host.createNetwork("lan", "--driver=macvlan", "--opt=parent=eth0", "--subnet=10.71.0.0/24");

        assertRefused(host.run("odd").on(odd).label("netmoor.egress", "none"), "label netmoor.egress");
        assertRefused(host.run("lan").on(lan).label("netmoor.allow", "none"), "macvlan");
        assertRefused(
                host.run("hosted").options("--network=host").label("netmoor.egress", "none"),
                "it uses the host's network");
        assertRefused(host.run("typo").label("netmoor.routes", "default through vpn"), "label netmoor.routes");
        // A setting that only grants is reported, and does not stop the container.
        host.serve(8080);
        assertThat(host.run("clash")
                        .label("netmoor.publish", "8080:80")
                        .command("echo", "ran")
                        .runToEnd()
                        .orFail())
                .isEqualTo("ran");
    }

    @Scenario
    void withoutTheDaemonOnlyContainersWithSettingsWaitAndAreThenRefused(Host host) {
        host.netmoor().applyPolicy("""
                version: 1
                containers:
                  - {match: {name: "job-?", image: busybox}, egress: [none]}
                  - {match: {name: "netmoor*"}, egress: [none]}
                """);
        var running = host.run("running").label("netmoor.egress", "none").start();
        host.netmoor().kill();
        var byLabel = host.spawn("label", "docker", "run", "--label= NetMoor.Egress=none", "busybox", "echo", "it ran");
        var byPolicy = host.spawn("policy", "docker", "run", "--name=job-1", "busybox", "echo", "it ran");

        assertThat(host.run("job-12").command("echo", "ran").runToEnd().orFail())
                .isEqualTo("ran");
        assertThat(host.run("netmoor")
                        .options("--network=host", "--pid=host")
                        .command("echo", "ran")
                        .runToEnd()
                        .orFail())
                .isEqualTo("ran");
        assertThat(running.exec("echo", "ran")).isEqualTo("ran");
        running.remove();
        for (var refused : List.of(byLabel, byPolicy)) {
            assertThat(refused.awaitExit()).isEqualTo(125);
            assertThat(refused.output())
                    .contains("the daemon is not available", "systemctl start netmoor")
                    .doesNotContain("it ran");
        }

        var patient = host.spawn("patient", "docker", "run", "--name=job-2", "busybox", "cat", "/dev/netmoor/status");
        eventually(() -> host.exec("pgrep", "-f", "netmoor-runtime .* create"));
        host.netmoor().start();
        assertThat(patient.awaitExit()).isZero();
        assertThat(patient.output()).isEqualTo("ready\n");
    }

    @Scenario
    void aStartThatEndedWhileTheDaemonWasDownDoesNotKeepItsAddress(Host host, Client client) {
        client.serve(80, 443);
        host.exec("before-each-start", "await-success 120 test -e /run/go");
        // With these options, netmoor knows only the address until the start is over.
        var earlier = host.spawn(
                "earlier",
                "docker",
                "run",
                "--runtime=runc",
                "--pid=host",
                "--label=netmoor.egress=80 to any",
                "busybox",
                "true");
        eventually(() -> assertThat(host.netmoor().log()).contains("drop other outbound traffic of 172.17.0.2"));
        host.netmoor().kill();
        host.exec("touch", "/run/go");
        assertThat(earlier.awaitExit()).isZero();
        int before = host.netmoor().log().length();

        var later = host.spawn(
                "later",
                "docker",
                "run",
                "--name=later",
                "--label=netmoor.egress=443 to any",
                "busybox",
                "sh",
                "-c",
                "hostname -i; timeout 0.3 nc %1$s 80; nc %1$s 443".formatted(client.address()));
        eventually(() -> host.exec("pgrep", "-f", "netmoor-runtime .* create"));
        host.netmoor().start();

        assertThat(later.awaitExit()).isZero();
        assertThat(later.output()).contains("172.17.0.2", "client 443").doesNotContain("client 80");
        assertThat(host.netmoor().log().substring(before))
                .as("the start does not wait until netmoor gives up inspecting the container")
                .doesNotContain("later: docker inspect");
    }

    @Scenario
    @OnBothEngines
    void containersThatDockerdStartsByItselfAreHeldToo(Host host, Client client) {
        var packets = new FirstPackets(client);
        host.netmoor().applyPolicy("version: 1\nnetworks: {own: {subnets: [10.70.0.0/24]}}");
        eventually(() -> host.docker("network", "inspect", "own"));
        var networks = List.of("bridge", host.createNetwork("front").toString(), "own");
        for (var network : networks) {
            packets.sender(host.run("on-" + network))
                    .options("--restart=always", "--network", network)
                    .label("netmoor.egress", FirstPackets.ALLOWED + "/udp to any")
                    .start();
        }
        var db = host.run("db")
                .options("--restart=always", "--health-cmd=true", "--health-interval=500ms")
                .label("com.docker.compose.service", "db")
                .exposing(5432)
                .start();
        var old = host.run("old")
                .options("--restart=always", "--runtime=runc")
                .exposing(6379)
                .start();
        var web = host.run("web")
                .options("--restart=always")
                .label("netmoor.links", "db, old")
                .start();
        host.dockerd().stop();
        long allowedBefore = packets.arrivedAt(FirstPackets.ALLOWED);

        host.dockerd().start("--bip=172.27.0.1/16");

        eventually(() -> assertThat(packets.arrivedAt(FirstPackets.ALLOWED) - allowedBefore)
                .isEqualTo(3L * networks.size()));
        assertThat(packets.arrivedAt(FirstPackets.FORBIDDEN)).isZero();
        assertThat(web.environment())
                .containsEntry("DB_PORT", "tcp://" + db.address() + ":5432")
                .containsEntry("OLD_PORT", "tcp://" + old.address() + ":6379");
    }

    @Scenario
    @Tag("long")
    void afterABootAClosedHostStartsNoContainerUntilTheDaemonHasClosedIt(Host host) throws IOException {
        host.netmoor().applyPolicy("version: 1\nhost: {firewall: {outbound: closed}}");
        host.netmoor().stop();
        assertThat(host.run("plain").command("echo", "ran").runToEnd().orFail()).isEqualTo("ran");

        var selectors = host.netmoor().stateDirectory().resolve("runtime-selectors");
        Files.writeString(selectors, Files.readString(selectors).replaceFirst("boot=[0-9a-f]{8}", "boot=00000000"));

        assertRefused(host.run("plain"), "the daemon is not available");
    }

    @Scenario
    @Tag("long")
    void aContainerWithoutSettingsStartsWhileTheDaemonHangs(Host host) {
        host.netmoor()
                .whileFrozen(() -> assertThat(host.run("plain")
                                .command("echo", "ran")
                                .runToEnd()
                                .orFail())
                        .isEqualTo("ran"));
    }

    private static void assertRefused(ContainerSpec container, String reason) {
        var output = container.command("echo", "ran").runToEnd();
        assertThat(output.exitCode()).as(output.err()).isEqualTo(125);
        assertThat(output.out()).isEmpty();
        assertThat(output.err()).contains("netmoor: ", reason);
    }
}
