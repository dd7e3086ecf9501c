package dev.netmoor.it.firewall;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;

/** Tests labels that Docker does not distinguish from the image's labels. */
class ImageLabelsIT {
    @Scenario
    void theLabelsOfACommittedImageRestrictButGrantNothing(Host host, Client client) {
        host.run("first")
                .label("netmoor.allow", "80 from host")
                .label("netmoor.publish", "8080:80")
                .start();
        host.docker("commit", "first", "committed");
        host.docker("rm", "--force", "first");
        host.netmoor().applyPolicy("{version: 1, containers: [{match: {name: strict}, allow: none}]}");
        var again = host.run("again")
                .image("committed")
                .label("netmoor.allow", "80 from host")
                .serving(80)
                .start();
        var strict = host.run("strict").image("committed").serving(80).start();
        var neighbor = host.run("neighbor").start();
        eventually(() -> assertThat(host.netmoor().status().path("containers")).hasSize(2));
        host.netmoor().awaitSettled();

        assertThat(host.connect(again.address(), 80).name()).isEqualTo("again");
        assertNoneAnswered(
                () -> neighbor.probe(again.address(), 80),
                () -> host.probe(strict.address(), 80),
                () -> host.probe(host.address(), 8080));
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    @Tag("docker28")
    void aContainerWhoseImageWasRebuiltKeepsItsRestrictionsAndItsService(Host host, Client client) {
        client.serve(80);
        var archive = host.newDirectory().resolve("busybox.tar");
        host.docker("export", "--output", archive, host.docker("create", "busybox", "true"));
        host.dockerd().stop();
        host.sh(
                "mkdir -p /etc/docker; echo '{\"features\": {\"containerd-snapshotter\": true}}' > /etc/docker/daemon.json");
        host.dockerd().start();
        var first = build(host, archive.getParent(), 1);
        var app = host.run("app")
                .image("app")
                .label("netmoor.egress", "none")
                .command("sleep", "600")
                .start();
        var db = host.run("db")
                .image("app")
                .label("com.docker.compose.service", "db")
                .label("com.docker.compose.container-number", "1")
                .command("nc", "-ll", "-p", "80", "-e", "echo", "db")
                .start();
        build(host, archive.getParent(), 2);
        assertThat(host.attempt("docker", "image", "inspect", first).exitCode()).isOne();
        host.netmoor().writePolicy("{version: 1, containers: [{match: {service: db}, publish: ['8080:80']}]}");

        host.netmoor().run("apply").orFail();

        assertThat(app.probe(client.address(), 80)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(db.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(client.sh("timeout 5 curl -s telnet://" + host.address() + ":8080 </dev/null"))
                .isEqualTo("db");
    }

    /** Builds the image "app" with BuildKit, for which the lab's docker command has no plugin. Returns its ID. */
    private static String build(Host host, Path folder, int version) {
        host.sh("""
                cd %s
                printf 'FROM scratch\\nADD busybox.tar /\\nENV VERSION=%d\\n' >Dockerfile
                tar -c . | curl --fail --silent --unix-socket /run/docker.sock --header Content-Type:application/x-tar \\
                    --data-binary @- 'http://docker/build?version=2&t=app'""".formatted(folder, version));
        return host.docker("image", "inspect", "--format={{.Id}}", "app");
    }
}
