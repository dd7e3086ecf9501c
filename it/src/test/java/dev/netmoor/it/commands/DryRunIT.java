package dev.netmoor.it.commands;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Output;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;

/** The plan that an unprivileged user makes from files matches what the host then does. */
@HostWith(HostOption.NO_DAEMON)
class DryRunIT {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    private static final String CI = "/run/ci";
    private static final String POLICY = """
            # hunter2-comment
            version: 1
            containers:
              - match: {name: cache}
                publish: ["6379:6379"]
                hosts: [api.internal=10.9.0.4]
            """;

    @Scenario
    @Tag("docker28")
    void theOfflinePlanMatchesTheLivePlanAndTheResult(Host host, Client client) throws IOException {
        prepareRunner(host);
        host.netmoor().writePolicy(POLICY);
        host.run("cache").exposing(6379).label("tier", "data").start();

        snapshot(host);
        var live = host.netmoor().run("diff", "--format=json");
        assertThat(live.json().path("changes")).as(live.err()).isNotEmpty();
        var offline = asRunner(host, "netmoor diff --snapshot host.json --format json");
        assertThat(offline.json()).as(offline.err()).isEqualTo(live.json());

        var foreseen = asRunner(host, "netmoor diff --snapshot host.json --compose compose.yaml --format json");
        assertThat(foreseen.json().path("problems")).as(foreseen.err()).isEmpty();
        host.docker("compose", "--file", CI + "/compose.yaml", "up", "--detach");
        assertThat(changes(foreseen.json(), Map.of()))
                .containsExactlyInAnyOrderElementsOf(
                        changes(host.netmoor().run("diff", "--format=json").json(), chosenByDocker(host)));
        host.netmoor().start().awaitConverged();
        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));

        var converged = snapshot(host);
        // SnapshotFileTest's fixture is a copy of this.
        Files.writeString(
                Path.of("target/snapshot.json"),
                converged.replace(host.netmoor().policyFile().toString(), "/etc/netmoor/policy.yaml"));
        assertThat(converged).contains("POSTGRES_DB").doesNotContain("hunter2");
        assertThat(asRunner(host, "netmoor diff --snapshot host.json --compose compose.yaml")
                        .orFail())
                .isEqualTo("No changes.");

        aDaemonPlansAnotherPolicyAndShowsItsStatus(host);
        theExampleInTheManualWorks(host);
    }

    private static void aDaemonPlansAnotherPolicyAndShowsItsStatus(Host host) throws IOException {
        Files.writeString(
                host.file(CI + "/next.yaml"), POLICY + "  - {match: {label: tier=data}, publish: ['7379:6379']}\n");
        assertThat(host.netmoor().run("diff").orFail()).isEqualTo("No changes.");
        var next = host.netmoor().run("diff", "--policy", CI + "/next.yaml", "--state-dir", "/run/elsewhere");
        assertThat(next.out()).contains("+ port 0.0.0.0:7379/tcp", "Plan: 1 to add, 0 to change, 0 to remove.");
        assertThat(next.exitCode()).isOne();

        assertThat(host.netmoor().run("status").orFail())
                .containsPattern("(?m)^shop-web-1 +converged .*0.0.0.0:8080->80/tcp.* database, cache");
        assertThat(host.netmoor().run("status", "shop-web-1").orFail())
                .containsPattern("(?m)^database +shop-db-1 ")
                .containsPattern("(?m)^present +host +port 0.0.0.0:9000-9009/tcp");
    }

    private static void theExampleInTheManualWorks(Host host) throws IOException {
        var example = Pattern.compile("(?s)```sh\n(#!/bin/sh.*?)```")
                .matcher(Files.readString(ROOT.resolve("docs/ci.md")))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        Files.writeString(host.file(CI + "/plan.sh"), example);
        Files.copy(host.file(CI + "/next.yaml"), host.file(CI + "/policy.yaml"));

        assertThat(asRunner(host, "sh plan.sh").exitCode()).isOne();
        assertThat(host.file(CI + "/plan.md")).content().contains("--keep-label tier");
        snapshot(host, "--keep-label", "tier");
        asRunner(host, "sh plan.sh").orFail();
        assertThat(host.file(CI + "/plan.md")).content().contains("+ port 0.0.0.0:7379/tcp");

        var alone = asRunner(host, "netmoor diff --policy policy.yaml --socket /run/none --state-dir /run/none");
        assertThat(alone.orFail()).contains("for a host without containers");
    }

    /** A directory and a copy of the program for a user who may read nothing else. */
    private static void prepareRunner(Host host) {
        host.sh("""
                mkdir -p %1$s && cd %1$s
                cp -r '%2$s/reconciler/target/netmoor.jar' '%2$s/reconciler/target/lib' '%2$s/it/src/test/resources/shop/compose.yaml' .
                printf '#!/bin/sh\\nexec %%s -XX:TieredStopAtLevel=1 -XX:-UsePerfData -jar %1$s/netmoor.jar "$@"\\n' "$JAVA_HOME/bin/java" > netmoor
                chmod +x netmoor && chown -R nobody .
                """.formatted(CI, ROOT));
    }

    private static Output asRunner(Host host, String command) {
        return host.attempt(
                "setpriv",
                "--reuid=nobody",
                "--regid=nogroup",
                "--clear-groups",
                "env",
                "-i",
                "--chdir=" + CI,
                "PATH=" + CI + ":/usr/bin:/bin",
                "sh",
                "-c",
                command);
    }

    private static String snapshot(Host host, Object... options) throws IOException {
        var text = host.netmoor().run("snapshot", options).orFail() + "\n";
        Files.writeString(host.file(CI + "/host.json"), text);
        return text;
    }

    /** Maps the values that the offline plan cannot know to the placeholders that it prints for them. */
    private static Map<String, String> chosenByDocker(Host host) {
        var words = new HashMap<String, String>();
        for (var name : List.of("shop-web-1", "shop-db-1", "shop-worker-1")) {
            words.put(
                    host.docker("inspect", "--format={{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", name),
                    "<address of " + name + ">");
            words.put(host.docker("inspect", "--format={{.Config.Hostname}}", name), "<hostname of " + name + ">");
        }
        for (var network : List.of("shop_front", "shop_back")) {
            words.put(
                    "br-"
                            + host.docker("network", "inspect", "--format={{.Id}}", network)
                                    .substring(0, 12),
                    "<bridge of " + network + ">");
        }
        words.put(
                host.docker("network", "inspect", "--format={{(index .IPAM.Config 0).Subnet}}", "shop_front"),
                "<subnet of shop_front>");
        words.put(
                host.sh("ls /sys/class/net/br-$(docker network ls -qf name=shop_front)/brif"),
                "<veth of shop-web-1 on shop_front>");
        var peer = host.docker("exec", "shop-worker-1", "cat", "/sys/class/net/eth0/iflink");
        words.put(
                host.sh("grep -lx " + peer + " /sys/class/net/veth*/ifindex | cut -d/ -f5"),
                "<veth of shop-worker-1 on shop_back>");
        return words;
    }

    private static List<String> changes(JsonNode plan, Map<String, String> words) {
        return Streams.stream(plan.path("changes"))
                .map(change -> Pattern.compile("\\b[0-9a-f]{12}\\b|[0-9.]{7,}(/16)?|br-\\w{12}|veth\\w{7}")
                        .matcher(change.toString())
                        .replaceAll(found -> words.getOrDefault(found.group(), found.group())))
                .toList();
    }
}
