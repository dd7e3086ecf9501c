package dev.netmoor.actuators.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import dev.netmoor.actuators.FakeContainer;
import dev.netmoor.actuators.KernelFixture;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.resource.links.Readiness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(PrivateNamespaces.class)
class FileActuatorIT {
    private static final HostsBlock HOSTS = new HostsBlock(
            List.of(new HostsBlock.Entry(IpAddress.parse("172.17.0.3"), List.of("db", "database"))), true);
    private static final EnvFile ENV = new EnvFile(Map.of("DB_NAME", "/web/it's db"), true);
    private static final Resource[] ALL = {HOSTS, ENV, Readiness.READY};

    @RegisterExtension
    final KernelFixture fixture = new KernelFixture();

    @TempDir
    Path outside;

    @Test
    void filesAreWrittenAndRemovedWithoutATraceOrADriftReport() throws IOException {
        FakeContainer container = fixture.startContainer();
        Object inode = Files.getAttribute(container.hosts(), "unix:ino");

        fixture.assertSilent(container.sandbox(), () -> fixture.converge(container.sandbox(), ALL));
        assertThat(container.hosts())
                .content()
                .startsWith(FakeContainer.DOCKER_HOSTS)
                .contains("172.17.0.3 db database");
        assertThat(container.sh(". /dev/netmoor/env; echo \"$DB_NAME\"; cat /dev/netmoor/status"))
                .isEqualTo("/web/it's db\nready\n");

        fixture.assertSilent(container.sandbox(), () -> fixture.converge(container.sandbox()));
        assertThat(container.hosts()).hasContent(FakeContainer.DOCKER_HOSTS);
        assertThat(Files.getAttribute(container.hosts(), "unix:ino")).isEqualTo(inode);
        assertThat(container.sh("ls -A /dev")).isEmpty();
    }

    @Test
    void damageOfAnyKindIsReportedAndRepaired() {
        FakeContainer container = fixture.startContainer();
        fixture.converge(container.sandbox(), ALL);

        for (String damage : List.of(
                ": >$HOSTS",
                "sed -i s/database/other/ $HOSTS",
                "sed -i /END/d $HOSTS",
                "echo x >>/dev/netmoor/env",
                "chmod 600 /dev/netmoor/env",
                "chmod 700 /dev/netmoor",
                "rm /dev/netmoor/status",
                "rm -r /dev/netmoor",
                "mv /dev/netmoor /dev/moved",
                "truncate -s 1T /dev/netmoor/env")) {
            fixture.assertReported(container.sandbox(), () -> container.sh(damage));
            assertThat(fixture.plan(container.sandbox(), ALL).changes())
                    .as(damage)
                    .isNotEmpty();
            fixture.converge(container.sandbox(), ALL);
        }
        fixture.assertSilent(
                container.sandbox(), () -> container.sh("echo '10.0.0.1 theirs' >>$HOSTS; echo x >/dev/other"));
    }

    @Test
    void whateverHasOurNamesIsReplacedAndNeverFollowedOrOpened() throws IOException {
        Path victim = Files.writeString(outside.resolve("env"), "precious");
        FakeContainer container = fixture.startContainer();

        for (String obstacle : List.of(
                "ln -s OUT netmoor",
                "mkfifo netmoor",
                "mkdir netmoor; ln -s OUT/env netmoor/env",
                "mkdir netmoor; ln -s OUT/env netmoor/.env.new",
                "mkdir netmoor; mkfifo netmoor/env netmoor/.status.new",
                "mkdir -p netmoor/env")) {
            container.sh("cd /dev; rm -rf netmoor; " + obstacle.replace("OUT", outside.toString()));

            fixture.converge(container.sandbox(), ALL);

            assertThat(MoreFiles.listFiles(outside)).as(obstacle).containsExactly(victim);
            assertThat(victim).as(obstacle).hasContent("precious");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"mount --bind OUT /dev/netmoor", "touch /dev/netmoor/env; mount --bind OUT/env /dev/netmoor/env"
            })
    void aMountOverOurPathIsLeftAlone(String mount) throws IOException {
        Files.writeString(outside.resolve("env"), "precious");
        FakeContainer container = fixture.startContainer();
        container.sh("mkdir /dev/netmoor; " + mount.replace("OUT", outside.toString()));

        assertThat(fixture.attempt(container.sandbox(), ENV))
                .singleElement()
                .asString()
                .contains("/dev/netmoor", "busy");
        fixture.converge(container.sandbox());

        assertThat(container.sh("cat /dev/netmoor/env")).isEqualTo("precious");
    }

    @Test
    void aHostsFileThatIsASymlinkOrAFifoIsRefused() throws IOException {
        Path victim = Files.writeString(outside.resolve("victim"), "precious");
        FakeContainer container = fixture.startContainer();

        for (String obstacle : List.of("ln -s " + victim + " $HOSTS", "mkfifo $HOSTS")) {
            container.sh("rm $HOSTS; " + obstacle);
            assertThat(fixture.attempt(container.sandbox(), HOSTS))
                    .singleElement()
                    .asString()
                    .contains(container.hosts().toString());
        }
        assertThat(victim).hasContent("precious");
    }

    /** The tests have their own mount namespace, so this one can mount over the host's /dev. */
    @Test
    void nothingIsWrittenToADevThatIsTheHosts() {
        Shell.run("mount -t tmpfs none /dev");
        try {
            FakeContainer container = fixture.startContainer("--net", "true");

            assertThat(fixture.attempt(container.sandbox(), ENV))
                    .singleElement()
                    .asString()
                    .contains("not a tmpfs of its own");
            assertThat(Path.of("/dev")).isEmptyDirectory();
        } finally {
            Shell.run("umount /dev");
        }
    }

    @Test
    void aFullDevFailsPlainlyAndLeavesTheOldFileWhole() {
        FakeContainer container = fixture.startContainer();
        fixture.converge(container.sandbox(), ENV);
        container.sh("! yes >/dev/filler");

        assertThat(fixture.attempt(container.sandbox(), new EnvFile(Map.of("NEW", "value"), true)))
                .singleElement()
                .asString()
                .contains("no space left");
        assertThat(fixture.plan(container.sandbox(), ENV).changes()).isEmpty();
        assertThat(container.sh("ls -A /dev/netmoor")).isEqualTo("env\n");
    }
}
