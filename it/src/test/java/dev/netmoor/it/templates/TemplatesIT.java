package dev.netmoor.it.templates;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

class TemplatesIT {
    private static final String POLICY =
            "{version: 1, templates: [{source: nginx.conf.tmpl, target: %s, signal: {container: nginx}}]}";

    @Scenario
    void aRealNginxFollowsTheServiceThroughAMountedFile(Host host, Client client) throws IOException {
        host.netmoor().turnOffFullPass();
        var source = host.netmoor().policyFile().resolveSibling("nginx.conf.tmpl");
        var example = Files.readString(Path.of("../policies/examples/nginx.conf.tmpl"));
        Files.writeString(source, "\uFEFF" + example.replace("\n", "\r\n"), UTF_16LE);
        var target = Files.writeString(host.newDirectory().resolve("nginx.conf"), "placeholder\n");
        host.netmoor().applyPolicy(POLICY.formatted(target));
        host.exec("import-nginx");
        var nginx = host.run("nginx")
                .image("nginx")
                .options("--volume", target + ":/etc/nginx/nginx.conf:ro", "--publish=8080:80")
                .start();
        Supplier<List<String>> pages =
                () -> client.attempt("curl", "--silent", "--max-time", 2, "http://" + host.address() + ":8080/?[1-4]")
                        .out()
                        .lines()
                        .toList();
        eventually(() -> assertThat(pages.get()).anyMatch(line -> line.contains("502")));

        var red = member(host, "red");
        member(host, "green");
        eventually(() -> assertThat(pages.get()).containsOnly("red", "green"));
        red.remove();
        promptly(host, () -> assertThat(target).content().doesNotContain("red"));
        eventually(() -> assertThat(pages.get()).containsOnly("green"));

        var good = Files.readString(target);
        Files.writeString(target, "vandalised");
        promptly(host, () -> assertThat(nginx.read("/etc/nginx/nginx.conf")).isEqualTo(good));

        var snapshot = Files.writeString(
                host.newDirectory().resolve("host.json"),
                host.netmoor().run("snapshot").orFail());
        assertThat(snapshot).content().doesNotContain("proxy_pass");
        assertThat(host.netmoor().run("diff", "--snapshot", snapshot).orFail()).isEqualTo("No changes.");

        Files.writeString(source, example.replace("member.address", "member.adress"));
        assertThat(host.netmoor().awaitProblem("adress").path("cause").asText()).contains("nginx.conf.tmpl:7");
        assertThat(target).hasContent(good);

        host.netmoor().applyPolicy("version: 1");
        assertThat(target).hasContent("placeholder\n");
    }

    @Scenario
    void aTargetBehindASymlinkIsRefusedAndANewOneIsMadeAndRemoved(Host host) throws IOException {
        var directory = host.newDirectory();
        var precious = Files.createDirectory(directory.resolve("precious"));
        Files.createSymbolicLink(directory.resolve("detour"), precious);
        Files.writeString(directory.resolve("source"), "{{ containers | length }}");

        host.netmoor()
                .applyPolicy(
                        "{version: 1, templates: [{source: %1$s/source, target: %1$s/detour/file}, {source: %1$s/source, target: %1$s/new}]}"
                                .formatted(directory));
        assertThat(host.netmoor().status().path("problems").toString()).contains("leads through a symlink");
        assertThat(precious).isEmptyDirectory();
        assertThat(directory.resolve("new")).hasContent("0");

        host.netmoor().applyPolicy("version: 1");
        assertThat(directory.resolve("new")).doesNotExist();
    }

    private static Container member(Host host, String name) {
        return host.run(name)
                .label("netmoor.service", "web")
                .command("sh", "-c", "echo " + name + " >/tmp/index.html; exec httpd -f -h /tmp")
                .start();
    }
}
