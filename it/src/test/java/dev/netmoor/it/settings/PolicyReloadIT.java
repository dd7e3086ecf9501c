package dev.netmoor.it.settings;

import static dev.netmoor.it.lab.Eventually.promptly;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;

class PolicyReloadIT {
    private static final List<Integer> PORTS =
            IntStream.rangeClosed(8001, 8006).boxed().toList();

    @BeforeEach
    void startWeb(Host host) {
        host.netmoor().turnOffFullPass();
        host.run("web").serving(80).start();
    }

    @Scenario
    void thePolicyIsFollowedHoweverItIsReplaced(Host host) throws IOException {
        var file = host.netmoor().policyFile();
        Files.writeString(file, publishing(8001));
        awaitPublished(host, 8001);

        Files.move(
                Files.writeString(file.resolveSibling("draft"), publishing(8002)),
                file,
                StandardCopyOption.ATOMIC_MOVE);
        awaitPublished(host, 8002);

        // Kubernetes updates a ConfigMap this way: the file is a symlink through a directory symlink, which is swapped.
        var data = file.resolveSibling("data");
        Files.createSymbolicLink(data, directoryPublishing(host, 8003));
        host.exec("ln", "-sfn", "data/policy.yaml", file);
        awaitPublished(host, 8003);
        host.exec("ln", "-sfn", directoryPublishing(host, 8004), data);
        awaitPublished(host, 8004);

        Files.writeString(file, publishing(8005));
        host.netmoor().hangUp();
        awaitPublished(host, 8005);
        host.netmoor().awaitConverged();
    }

    @Scenario
    void aMountOverThePolicyIsFollowedAndSoAreEditsToItsSource(Host host) throws IOException {
        host.netmoor().applyPolicy(publishing(8001));
        var source = directoryPublishing(host, 8002).resolve("policy.yaml");
        host.exec("mount", "--bind", source, host.netmoor().policyFile());
        awaitPublished(host, 8002);
        Files.writeString(source, publishing(8003));
        awaitPublished(host, 8003);
        host.exec("umount", "--lazy", host.netmoor().policyFile());
        awaitPublished(host, 8001);
    }

    @Scenario
    @Tag("long")
    void sighupReloadsAFileWhoseTimestampDidNotChange(Host host) throws IOException {
        host.netmoor().applyPolicy(publishing(8001));
        try (var file =
                FileChannel.open(host.netmoor().policyFile(), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            // Only the first write to a mapped page sets the file's times.
            var page = file.map(FileChannel.MapMode.READ_WRITE, 0, file.size());
            page.put(0, publishing(8002).getBytes(UTF_8));
            awaitPublished(host, 8002);
            page.put(0, publishing(8003).getBytes(UTF_8));
        }

        host.netmoor().hangUp();

        awaitPublished(host, 8003);
    }

    @Scenario
    void anInvalidPartialOrMissingFileKeepsTheLastValidPolicyAcrossARestart(Host host, Client client)
            throws IOException {
        var netmoor = host.netmoor();
        netmoor.applyPolicy(publishing(8001));
        var stream = client.stream(host.address(), 8001);

        // The first line alone would be a valid, empty policy.
        var editor =
                host.spawn("editor", "sh", "-c", "exec >$0; echo 'version: 1'; exec sleep 120", netmoor.policyFile());
        netmoor.awaitProblem("still being written");
        netmoor.hangUp();
        netmoor.writePolicy(publishing(8002).replace("publish", "pubish"));
        editor.signal("TERM");
        assertThat(netmoor.awaitProblem("did you mean").path("place").asText()).contains("policy.yaml:4");

        netmoor.writePolicy("");
        netmoor.awaitProblem("version");
        Files.delete(netmoor.policyFile());
        netmoor.awaitProblem("no such file");

        netmoor.writePolicy(publishing(8002).replace("]", ""));
        netmoor.kill();
        assertThat(netmoor.start().awaitSettled().path("state").asText()).isEqualTo("failing");
        assertThat(stream.awaitMore(3).stop().losses()).isEmpty();
        host.sh("nft delete table inet netmoor");
        awaitPublished(host, 8001);

        netmoor.applyPolicy(publishing(8002));
        netmoor.awaitConverged();
        awaitPublished(host, 8002);
    }

    private static String publishing(int port) {
        return "version: 1\ncontainers:\n  - match: {name: web}\n    publish: [\"" + port + ":80\"]\n";
    }

    private static Path directoryPublishing(Host host, int port) throws IOException {
        var directory = host.newDirectory();
        Files.writeString(directory.resolve("policy.yaml"), publishing(port));
        return directory;
    }

    private static void awaitPublished(Host host, int only) {
        promptly(
                host,
                () -> assertThat(PORTS)
                        .filteredOn(port -> host.client().probe(host.address(), port) == ProbeResult.ANSWERED)
                        .containsExactly(only));
    }
}
