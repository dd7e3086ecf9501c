package dev.netmoor.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import dev.netmoor.it.lab.Host;
import java.nio.file.Path;

/** What the build has made, and how a user gets at it. */
final class Packages {
    static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();
    static final String DEB = System.getProperty("netmoor.deb");
    static final String HOME = "/usr/local/lib/netmoor";

    private Packages() {}

    /** Only after private-system, without which /usr is the machine's. */
    static void unpackTarball(Host host) {
        host.exec("test", "-d", "/run/lab/system");
        host.exec("tar", "-xf", System.getProperty("netmoor.tarball"), "-C", "/usr/local", "--strip-components=1");
    }

    /** Builds the image from the unpacked tarball, on a base with Java 25. */
    static void buildImage(Host host) {
        host.sh("tar -c -C $LAB_CACHE/java-25 . | docker import - java");
        host.sh("DOCKER_BUILDKIT=0 docker build --tag netmoor --build-arg BASE=java " + HOME);
    }

    /** Checks that the lab's Docker client finds the installed plugin, and reaches the daemon through it. */
    static void assertDockerFindsThePlugin(Host host, String prefix) {
        var docker = host.sh("command -v docker");
        assertThat(host.exec(asUser(docker, "info", "--format={{range .ClientInfo.Plugins}}{{.Path}} {{end}}")))
                .contains(prefix + "/libexec/docker/cli-plugins/docker-netmoor");
        assertThat(host.exec(asUser(docker, "netmoor", "status"))).contains("web", "converged");
    }

    /** The command as typed on a real host, with none of the lab's variables and nothing of the checkout on the PATH. */
    static Object[] asUser(Object... command) {
        Object[] clean = {"env", "-i", "-C", "/tmp", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"};
        return ObjectArrays.concat(clean, command, Object.class);
    }
}
