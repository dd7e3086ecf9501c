package dev.netmoor.reconciler.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs bin/netmoor-runtime with stand-ins for runc and for a daemon that cannot decide, so that only the selectors decide. */
class RuntimeScriptTest {
    private static final String ID = "a".repeat(64);

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {name: "web-?"}                  | web-1  | nginx              | {}                                     | true
            {name: "web-?"}                  | web-12 | nginx              | {}                                     | false
            {name: "w.b"}                    | web    | nginx              | {}                                     | false
            {image: nginx}                   | web    | nginx:1.27         | {}                                     | true
            {image: nginx}                   | web    | nginx-exporter     | {}                                     | false
            {image: "*/app"}                 | web    | a:5000/app@sha256:1| {}                                     | true
            {service: db, project: shop}     | web    | nginx              | {"com.docker.compose.service":"db"}    | false
            {service: db, name: web}         | web    | nginx              | {"com.docker.compose.service":"db"}    | true
            {label: "team=R&D \\"?\\""}    | web    | nginx              | {"team":"R\\u0026D \\"é\\""}         | true
            {label: "team=a?c"}              | web    | nginx              | {"team":"aéc"}                         | true
            {label: "team=a?c"}              | web    | nginx              | {"note":"\\"team\\":\\"abc\\""}        | false
            {name: other}                    | web    | nginx              | {"NETMOOR.egress":"none"}              | true
            {name: other}                    | web    | nginx              | {"about":"netmoor.egress"}             | false
            """)
    void aContainerWaitsForTheDaemonIfItHasSettings(
            String match, String name, String image, String labels, boolean waits) throws Exception {
        var policy = PolicyParser.parse(new PolicyText(
                "policy.yaml", "version: 1\ncontainers: [{match: " + match + ", egress: [none]}]", Map.of()));
        var inventory = new Inventory(
                DockerState.EMPTY, HostFacts.NONE, policy, List.of(), List.of(), DriverState.EMPTY, ClusterState.NONE);
        assertThat(new SelectorsFile(directory, "boot").sync(inventory, Desired.NOTHING))
                .isEmpty();
        assertThat(Files.getPosixFilePermissions(directory.resolve("runtime-selectors")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        var container = Files.createDirectories(directory.resolve("containers/" + ID));
        Files.writeString(
                container.resolve("config.v2.json"),
                "{\"Config\":{\"Image\":\"%s\",\"Labels\":%s},\"Name\":\"/%s\"}".formatted(image, labels, name));
        Files.writeString(
                directory.resolve("config.json"), "{\"root\":{\"path\":\"" + directory + "/overlay2/1/merged\"}}");

        // A container that waits asks again after a reply that decides nothing, and then gets the refusal.
        try (var daemon = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            daemon.bind(UnixDomainSocketAddress.of(directory.resolve("s.runtime")));
            var runtime = run("create", "--bundle", directory.toString(), ID);
            reply(daemon, 503, "undecided");
            if (waits) {
                reply(daemon, 403, "refused");
            }
            assertThat(outputOf(runtime))
                    .isEqualTo(waits ? "netmoor: refused\n" : "create --bundle " + directory + " " + ID + "\n");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"kill", "delete", "state", "exec", "ps", "features", "--version"})
    void otherCommandsGoStraightToRunc(String command) throws Exception {
        assertThat(outputOf(run("--root", "create", "--log=log.json", command, "start")))
                .isEqualTo("--root create --log=log.json " + command + " start\n");
    }

    @Test
    void aMissingRuncIsNamedWithItsCure() throws Exception {
        assertThat(outputOf(run("--netmoor-runc", "no-such-runc", "state")))
                .startsWith("netmoor: cannot run no-such-runc")
                .contains("--netmoor-runc=PROGRAM");
    }

    private Process run(String... arguments) throws IOException {
        var command = new ArrayList<>(List.of(
                "../bin/netmoor-runtime",
                "--netmoor-runc=echo",
                "--netmoor-socket=" + directory.resolve("s"),
                "--netmoor-state-dir=" + directory));
        command.addAll(List.of(arguments));
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("LC_ALL", "xx_XX.UTF-8");
        return builder.start();
    }

    private static void reply(ServerSocketChannel daemon, int status, String body) {
        assertTimeoutPreemptively(Duration.ofSeconds(30), () -> {
            try (var runtime = daemon.accept()) {
                runtime.read(ByteBuffer.allocate(4096));
                runtime.write(UTF_8.encode(
                        "HTTP/1.0 %d -\r\ncontent-length: %d\r\n\r\n%s".formatted(status, body.length(), body)));
            }
        });
    }

    private static String outputOf(Process process) throws IOException {
        return new String(process.getInputStream().readAllBytes(), UTF_8);
    }
}
