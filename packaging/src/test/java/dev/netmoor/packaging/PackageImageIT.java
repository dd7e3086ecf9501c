package dev.netmoor.packaging;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;

/** The image, built from the tarball on a base with Java 25. It is one story, because the build is slow. */
@HostWith(HostOption.NO_DAEMON)
class PackageImageIT {
    private static final String DATA_ROOT = "/run/lab/docker";

    @Scenario
    @Tag("docker28")
    void itRunsAsASidecarAcrossRestartsOfDockerAndAsTheChartsPod(Host host) throws IOException {
        host.exec("private-system");
        Packages.unpackTarball(host);
        Packages.buildImage(host);

        Workload.configure(host, "");
        configureDocker(host, "");
        eventually(() ->
                assertThat(host.docker("info", "--format={{.DefaultRuntime}}")).isEqualTo("netmoor"));
        compose(host, "up --detach");
        host.createNetwork("backend");
        var workload = Workload.start(host);
        workload.assertRepairsWhatOthersOwn();
        assertThat(host.file("/proc/" + sidecar(host, "Pid") + "/maps"))
                .content()
                .contains("java-25", "netmoor.jsa");

        assertComesBackWithDocker(workload);
        assertOutlivesDockerWithLiveRestore(host);
        var log = host.dockerd().attempt("logs", "netmoor");
        assertThat(log.out()).isEmpty();
        assertThat(log.err().lines()).isNotEmpty().allMatch(line -> line.matches("\\S+Z \\w+ .*"), "is netmoor's");
        compose(host, "down");

        assertTheChartsContainerWorks(host);
    }

    /** With the mounts that the manual says to add for a hosts file and a template's target. */
    private static void compose(Host host, String command) {
        host.sh("""
                echo 'services: {netmoor: {volumes: [/etc/hosts:/etc/hosts, /etc/proxy:/etc/proxy]}}' |
                DOCKER_DATA_ROOT=%s docker compose --file %s/compose.yaml --file - %s
                """.formatted(DATA_ROOT, Packages.HOME, command));
    }

    /** The packaged runtime is the default, so it also starts netmoor's own container, and holds the others until that is up. */
    private static void configureDocker(Host host, String moreKeys) {
        host.sh("""
                mkdir -p /etc/docker
                echo '{"default-runtime": "netmoor", "runtimes": {"netmoor": {"path": "/usr/local/bin/netmoor-runtime",
                  "runtimeArgs": ["--netmoor-state-dir=/var/lib/netmoor"]}}%s}' >/etc/docker/daemon.json
                pkill -HUP --pidfile /run/docker.pid
                """.formatted(moreKeys));
    }

    private static void assertComesBackWithDocker(Workload workload) {
        var host = workload.host();
        var before = sidecar(host, "Pid");

        host.dockerd().restart();

        workload.awaitInForce();
        assertThat(sidecar(host, "Pid")).isNotEqualTo(before);
        assertThat(workload.web().environment())
                .containsEntry("DB_PORT", "tcp://" + workload.db().address() + ":5432");
        eventually(() -> assertThat(sidecar(host, "Health.Status")).isEqualTo("healthy"));
    }

    private static void assertOutlivesDockerWithLiveRestore(Host host) {
        configureDocker(host, ", \"live-restore\": true");
        eventually(() -> assertThat(host.docker("info", "--format={{.LiveRestoreEnabled}}"))
                .isEqualTo("true"));
        var before = sidecar(host, "Pid");
        var connection = host.client().open(host.address(), 8080);

        host.dockerd().restart();

        assertConvergesANewContainer(host, 8081);
        assertThat(sidecar(host, "Pid")).isEqualTo(before);
        assertThat(connection.isAlive()).isTrue();
    }

    /** There is no kubelet, so the rendered pod is put into the words of docker run. */
    private static void assertTheChartsContainerWorks(Host host) throws IOException {
        var chart = Chart.renderedWith("""
                image: {tag: latest}
                docker: {dataRoot: %s}
                policy: '{version: 1, host: {routes: blackhole 10.77.0.0/16}}'
                extraVolumes: [{name: proxy, hostPath: {path: /etc/proxy}}]
                extraVolumeMounts: [{name: proxy, mountPath: /etc/proxy}]
                """.formatted(DATA_ROOT));
        var container = chart.container();
        var run = new ArrayList<>(List.of("run", "--detach"));
        run.add("--network=" + (chart.pod().path("hostNetwork").asBoolean() ? "host" : "none"));
        run.add("--pid=" + (chart.pod().path("hostPID").asBoolean() ? "host" : ""));
        run.add("--privileged=" + container.at("/securityContext/privileged").asBoolean());
        run.add("--read-only="
                + container.at("/securityContext/readOnlyRootFilesystem").asBoolean());
        for (var mount : container.path("volumeMounts")) {
            var path = mount.path("mountPath").asText();
            run.add("--volume=" + sourceOf(chart, path, host) + ":" + path);
        }
        run.add(container.path("image").asText());
        container.path("args").forEach(argument -> run.add(argument.asText()));

        host.docker(run.toArray());

        assertConvergesANewContainer(host, 8082);
        assertThat(container.findValues("httpGet"))
                .hasSize(3)
                .allSatisfy(probe -> eventually(() -> host.exec(
                        "curl",
                        "--fail",
                        "http://%s:%s%s"
                                .formatted(
                                        probe.path("host").asText(),
                                        probe.path("port"),
                                        probe.path("path").asText()))));
        // Only now that it is ready: a pass adds the port before it removes the last policy's route.
        assertThat(host.netmoorRoutes()).containsExactly("blackhole 10.77.0.0/16");
    }

    private static String sourceOf(Chart chart, String mountPath, Host host) throws IOException {
        var volume = chart.volumeAt(mountPath);
        if (volume.has("hostPath")) {
            return volume.at("/hostPath/path").asText();
        }
        var directory = host.newDirectory();
        if (volume.has("configMap")) {
            for (var file : chart.at("ConfigMap", "/data").properties()) {
                Files.writeString(
                        directory.resolve(file.getKey()), file.getValue().asText());
            }
        }
        return directory.toString();
    }

    private static void assertConvergesANewContainer(Host host, int port) {
        host.run("on-" + port)
                .label("netmoor.publish", port + ":80")
                .serving(80)
                .start();
        eventually(() -> assertThat(host.client().probe(host.address(), port)).isEqualTo(ANSWERED));
    }

    private static String sidecar(Host host, String state) {
        return host.docker("inspect", "--format={{.State." + state + "}}", "netmoor");
    }
}
