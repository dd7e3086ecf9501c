package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OfflinePlanTest {
    private static final Path SHOP = Path.of("../it/src/test/resources/shop/compose.yaml");

    @TempDir
    Path directory;

    @Test
    void aPlanIsGroupedAndDescribesWhatIsNotKnownYet() throws IOException {
        var compose =
                "services: {web: {image: a, labels: {netmoor.publish: '9000-9009:80-89', netmoor.hosts: api=10.9.0.4}}}";
        var plan = diff(compose);

        assertThat(plan.out())
                .startsWith("(host)\n  + known bridge <bridge of app_default>  # network app_default\n\napp-web-1\n")
                .containsPattern(
                        "\n  \\+ port 0.0.0.0:9000-9009/tcp -> <address of app-web-1>:80-89 +# label netmoor.publish\n")
                .contains("\n      + 10.9.0.4 api\n", "<bridge of app_default>", " to add, 0 to change, 0 to remove.\n")
                .doesNotContain("240.");
        assertThat(plan.status()).isOne();
        assertThat(diff(compose, "--fail-on=problems")).isEqualTo(new Invocation(0, plan.out(), ""));
    }

    @Test
    void problemsNameBothPartiesAndFailTheRun() throws IOException {
        var plan = diff("""
                services:
                  a: {image: x, ports: ["81:80"], networks: [one, two], labels: {netmoor.links: cahce}}
                  b: {image: x, ports: ["81:80"]}
                  cache: {image: x, labels: {netmoor.publish: "81:6379"}}
                networks:
                  one: {ipam: {config: [{subnet: 10.1.0.0/16}]}}
                  two: {ipam: {config: [{subnet: 10.1.2.0/24}]}}
                """, "--fail-on=problems");

        assertThat(plan.out())
                .containsPattern("error: app-b-1: .*compose.yaml:3: .* app-a-1 has the port .*compose.yaml:2")
                .containsPattern("error: app-cache-1: .*compose.yaml:4: label netmoor.publish: .* for app-a-1")
                .containsPattern("error: app-a-1: .*cahce\n  cure: did you mean \"cache\"")
                .contains("10.1.2.0/24 of the network app_two overlaps 10.1.0.0/16 of the network app_one");
        assertThat(plan.status()).isOne();
    }

    @Test
    void aProjectIsHeldAgainstWhatTheHostHas() throws IOException {
        var plan = diff("""
                services:
                  a: {image: x, ports: ["8000:80"], networks: [lan, proxy]}
                  b: {image: x, container_name: cache}
                  c: {image: x, networks: {tiny: {ipv4_address: 10.5.0.9}}}
                  d: {image: x, scale: 2, networks: [tiny]}
                networks:
                  lan: {ipam: {config: [{subnet: 192.0.2.0/25}]}}
                  tiny: {ipam: {config: [{subnet: 10.5.0.0/30}]}}
                  proxy: {external: true}
                """, "--snapshot", SnapshotFileTest.FIXTURE);

        assertThat(plan.out())
                .contains(
                        "Docker publishes 0.0.0.0:8000/tcp for shop-web-1",
                        "overlaps 192.0.2.0/24, which the host reaches by eth0",
                        "the service b needs this name",
                        "10.5.0.9 is in no subnet",
                        "app_tiny has no address left",
                        "\"proxy\" does not exist on that host");
    }

    @Test
    void aPortMayMoveFromDockerToNetmoor() throws IOException {
        var moved = Files.readString(SHOP)
                .replace("    ports: [\"8000:8000\"]\n", "")
                .replace("8080:80,", "8080:80, 8000:8000,");
        var plan = diff(moved, "--snapshot", SnapshotFileTest.FIXTURE, "--project-name=shop", "--fail-on=problems");

        assertThat(plan.out())
                .contains(
                        "+ port 0.0.0.0:8000/tcp -> <address of shop-web-1>:8000",
                        "~ port 0.0.0.0:8080/tcp",
                        "+ DATABASE_ENV_POSTGRES_DB")
                .doesNotContain("hunter2", "shop-worker-1");
        assertThat(plan.status()).as(plan.out()).isZero();
    }

    @Test
    void actionsAreShownOnlyForAKnownHost() throws IOException {
        var compose = "services: {web: {image: a, labels: {netmoor.publish: '9999:80'}}}";
        var policy = Files.writeString(
                directory.resolve("policy.yaml"), "version: 1\nnetworks: {lan: {subnets: 10.40.0.0/24}}");

        assertThat(diff(compose, "--snapshot", SnapshotFileTest.FIXTURE, "--policy", policy)
                        .out())
                .contains("(other actions)", "+ Docker network lan", "- conntrack: stale entries", " other actions.")
                .doesNotContain("DNS listener", "etcd key");
        assertThat(diff(compose, "--policy", policy).out()).doesNotContain("other action");
    }

    @Test
    void profilesAndEnvFilesAreTakenAsComposeTakesThem() throws IOException {
        var compose = "services: {web: {image: a, profiles: [debug], labels: {netmoor.publish: '${PORT}:80'}}}";
        Files.writeString(directory.resolve(".env"), "PORT=81");
        var first = Files.writeString(directory.resolve("1.env"), "PORT=82");
        var second = Files.writeString(directory.resolve("2.env"), "PORT=${PORT}3");

        assertThat(diff(compose).out()).isEqualTo("No changes.\n");
        assertThat(diff(compose, "--profile=debug").out()).contains(":81/tcp");
        assertThat(diff(compose, "--profile=debug", "--env-file", first, "--env-file", second)
                        .out())
                .contains(":823/tcp");
    }

    @Test
    void markdownKeepsUsersTextInsideItsFencesAndFitsAComment() throws IOException {
        var plan = diff("""
                services:
                  a: {image: x, labels: {"netmoor.x\\n```\\n@everyone <b>\\e[31m": y}}
                  b: {image: x, scale: 400, labels: {netmoor.publish: "80"}}
                """, "--format=markdown").out();

        assertThat(plan.getBytes(UTF_8).length).isBetween(50_000, 60_000);
        assertThat(plan).contains("@everyone").doesNotContain("\u001b");
        assertThat(plan.replaceAll("(?ms)^```\\w+\n.*?^ {0,3}```+ *$", ""))
                .contains("no room for the last")
                .doesNotContain("@everyone", "app-");
    }

    private Invocation diff(String compose, Object... options) throws IOException {
        var file = Files.writeString(directory.resolve("compose.yaml"), compose);
        return Invocation.of(
                Map.of("COMPOSE_PROJECT_NAME", "app"),
                Stream.concat(Stream.of("diff", "--compose", file), Stream.of(options))
                        .toArray());
    }
}
