package dev.netmoor.it.commands;

import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Output;
import dev.netmoor.it.lab.Scenario;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;

/** netmoor as a plugin of the real Docker clients. The package tests check that the clients find an installed one. */
@OnBothEngines
class DockerPluginIT {
    private static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();

    @Scenario
    void itRunsTheSameCommandsAfterDockersOwnOptions(Host host, Client client) {
        link(host, "packaging/src/home/docker-netmoor");
        host.run("web").serving(80).start();
        host.netmoor().awaitConverged();

        docker(host, "--debug -l error -H unix:///run/docker.sock netmoor publish web 8080:80")
                .orFail();

        assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);
        var wrong = docker(host, "netmoor status --no-such-option");
        assertThat(wrong.exitCode()).isEqualTo(2);
        assertThat(wrong.err())
                .contains(host.netmoor().run("status", "--no-such-option").err());
        assertThat(docker(host, "help netmoor publish").orFail())
                .isEqualTo(host.netmoor().run("publish", "--help").orFail());
    }

    @Scenario
    @Tag("long")
    void itFollowsTheClientsEngineAndRefusesARemoteOne(Host host) {
        link(host, "packaging/src/home/docker-netmoor");
        docker(host, "context create netmoor --docker host=unix:///run/other.sock")
                .orFail();
        docker(host, "context create far --docker host=tcp://192.0.2.2:2375").orFail();

        assertThat(docker(host, "--context netmoor netmoor doctor").out()).contains("/run/other.sock");
        assertThat(docker(host, "-DH/run/third.sock netmoor --version").orFail())
                .startsWith("netmoor ");
        assertThat(docker(host, "--host=unix:///run/third.sock netmoor doctor").out())
                .contains("/run/third.sock");

        docker(host, "context use far").orFail();
        var refused = docker(host, "netmoor status");
        assertThat(refused.exitCode()).isEqualTo(2);
        assertThat(refused.err()).contains("tcp://192.0.2.2:2375", "Run the command on that host");
        docker(host, "netmoor check").orFail();
        docker(host, "--context default netmoor status").orFail();
        assertThat(docker(host, "netmoor --help").orFail())
                .isEqualTo(host.netmoor().run("--help").orFail());
    }

    @Scenario
    @Tag("long")
    void dockerListsTheCheckoutsPluginWithoutJava(Host host) {
        link(host, "bin/docker-netmoor");

        var listed = host.sh("JAVA_HOME=/none docker --config plugged info");

        var version = host.netmoor().run("--version").orFail().substring("netmoor ".length());
        assertThat(listed).containsPattern("netmoor: Keep container networking[^:]*(Version: +)?" + version);
    }

    private static void link(Host host, String plugin) {
        host.sh("mkdir -p plugged/cli-plugins; ln -s '%s' plugged/cli-plugins/".formatted(CHECKOUT.resolve(plugin)));
    }

    private static Output docker(Host host, String arguments) {
        var home = "NETMOOR_HOME=" + CHECKOUT.resolve("reconciler/target");
        return host.attempt("env", home, "sh", "-c", "docker --config plugged " + arguments);
    }
}
