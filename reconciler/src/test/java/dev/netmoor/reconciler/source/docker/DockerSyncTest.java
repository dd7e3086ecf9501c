package dev.netmoor.reconciler.source.docker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Iterables;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Sandbox;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DockerSyncTest {
    private MockEngine engine;

    @BeforeEach
    void prepare(@TempDir Path directory) {
        engine = new MockEngine(directory);
    }

    @AfterEach
    void stop() throws IOException {
        engine.close();
    }

    @ParameterizedTest
    @CsvSource({"DOCKER_20_10, /v1.41/", "DOCKER_29, /v1.52/", "NEWER, /v1.52/", "FAR_NEWER, /v1.55/"})
    void everyReleaseReadsAlikeInTheClosestVersionThatItSpeaks(DockerRelease release, String prefix)
            throws IOException {
        engine.start(release);
        int pid = engine.run("web");

        DockerUpdate update = read();

        Container web = Iterables.getOnlyElement(update.dockerState().containers());
        String id = DockerRelease.idOf("web");
        assertThat(engine.requests("/containers/")).isNotEmpty().allMatch(path -> path.startsWith(prefix));
        assertThat(update.problems()).isEmpty();
        assertThat(update.dockerState().version()).isEqualTo(release.version);
        assertThat(web.name()).isEqualTo("web");
        assertThat(web.sandbox())
                .isEqualTo(new Sandbox(
                        id,
                        pid,
                        "/data/containers/" + id + "/hosts",
                        "/data/containers/" + id + "/resolv.conf",
                        true,
                        true));
        assertThat(web.startedAt()).isEqualTo("2026-03-04T05:06:07.123456789Z");
        assertThat(web.labels()).containsOnly(entry("netmoor.links", "db"));
        assertThat(web.imageLabels()).containsOnly(entry("netmoor.publish", "22:22"));
        assertThat(web.environment()).containsOnly(entry("QUERY", "a=b"));
        assertThat(web.exposed()).containsExactlyInAnyOrder(Ports.parse("80/tcp"), Ports.parse("53/udp"));
        assertThat(web.dockerLinks()).containsOnly(entry("cache", "redis"));
        assertThat(web.dockerPorts())
                .extracting(port -> port.binding().address())
                .containsExactly(IpAddress.any(Family.IPV4), IpAddress.any(Family.IPV6));
        assertThat(web.endpoints())
                .singleElement()
                .extracting(Endpoint::addresses)
                .hasToString("[172.20.0.2, fd00::2]");
        Network back = Iterables.getOnlyElement(update.dockerState().networks());
        assertThat(back.bridge()).isEqualTo("br-bbbbbbbbbbbb");
        assertThat(back.icc()).isFalse();
        assertThat(back.gatewayFor(IpAddress.parse("fd00::2"))).contains(IpAddress.parse("fd00::1"));
    }

    @Test
    void aValueThatIsUnknownCostsOnlyThatValue() throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web", web -> {
            web.putNull("Mounts").putObject("Unheard").put("Of", 1);
            web.withObject("/State").put("Status", "hibernating").put("StartedAt", "yesterday");
            web.withObject("/Config").putNull("Env").putNull("Labels");
            web.withObject("/Config/ExposedPorts")
                    .putNull("7/quic")
                    .putNull("0/tcp")
                    .putNull("99999/tcp");
            web.withObject("/NetworkSettings/Networks/back")
                    .put("MacAddress", "00:".repeat(19) + "01")
                    .put("GlobalIPv6Address", "invalid IP");
        });

        Container web = onlyContainer();

        assertThat(web.isRunning()).isTrue();
        assertThat(web.exposed()).hasSize(2);
        assertThat(web.endpoints())
                .singleElement()
                .extracting(Endpoint::addresses)
                .hasToString("[172.20.0.2]");
    }

    @Test
    void whatAContainerSharesOrMountsIsNotItsOwn() throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("a", a -> a.withObject("/HostConfig").put("NetworkMode", "host"));
        engine.run("b", b -> b.withObject("/HostConfig").put("NetworkMode", "container:vpn"));
        engine.run("c", c -> c.withArray("/Mounts").addObject().put("Destination", "/etc/hosts"));
        engine.run("d", d -> d.withArray("/Mounts").addObject().put("Destination", "/dev/"));

        assertThat(read().dockerState().sandboxes())
                .extracting(Sandbox::ownNetwork, sandbox -> sandbox.hostsFile() != null, Sandbox::ownDev)
                .containsExactly(
                        tuple(false, true, true),
                        tuple(false, false, true),
                        tuple(true, false, true),
                        tuple(true, true, false));
    }

    @Test
    void aContainerThatWaitsToBeRestartedDoesNotRun() throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web", web -> web.withObject("/State").put("Restarting", true));

        assertThat(onlyContainer().isRunning()).isFalse();
    }

    @Test
    void noLabelOfTheUsersIsTrustedIfTheImageIsGoneUnlessItWasSeenBefore() throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web");
        DockerState stored = read().dockerState();
        engine.answer("/images/", 404, "{}");

        assertThat(onlyContainer().labels()).isEmpty();
        assertThat(DockerSource.readOnce(engine.host(), stored).dockerState()).isEqualTo(stored);
    }

    @ParameterizedTest
    @CsvSource({
        "/containers/json, 200, ''",
        "/containers/json, 200, null",
        "/containers/json, 404, {}",
        "/containers/json, 500, broken",
        "/networks, 200, {}",
        "/networks, 200, '[{\"Env\": secret'",
        "/version, 404, {}",
        "/_ping, 200, OK"
    })
    void aReplyThatMakesNoSenseIsAPlainErrorAndNotAnEmptyHost(String path, int status, String body) throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.answer(path, status, body);

        assertThatThrownBy(this::read)
                .isInstanceOf(DockerException.class)
                .hasMessageNotContaining("secret")
                .hasMessageNotContaining("Exception");
    }

    @ParameterizedTest
    @CsvSource({"200, ''", "200, {}", "500, broken"})
    void aContainerWhoseInspectMakesNoSenseStaysAsItWasKnown(int status, String body) throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web");
        DockerState stored = read().dockerState();
        engine.answer(DockerRelease.idOf("web"), status, body);

        DockerUpdate update = DockerSource.readOnce(engine.host(), stored);

        assertThat(update.dockerState()).isEqualTo(stored);
        assertThat(update.problems()).extracting(Problem::container).containsExactly("web");
    }

    @Test
    void anAnswerNeverReplacesOneToALaterRequest() throws IOException {
        engine.start(DockerRelease.DOCKER_29);
        engine.run("web");
        Container web = onlyContainer();
        DockerCache cache = new DockerCache(DockerState.EMPTY);
        long earlier = cache.nextSequence();

        cache.inspected(cache.nextSequence(), web.id(), null, null);
        cache.inspected(earlier, web.id(), web, null);

        assertThat(cache.container(web.id())).isEmpty();
    }

    private DockerUpdate read() {
        return DockerSource.readOnce(engine.host(), DockerState.EMPTY);
    }

    private Container onlyContainer() {
        return Iterables.getOnlyElement(read().dockerState().containers());
    }
}
