package dev.netmoor.actuators.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import dev.netmoor.actuators.Bench;
import dev.netmoor.actuators.Isolation;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.Tenant;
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

@ExtendWith(Isolation.class)
class FileActuatorIT {
    private static final HostsBlock HOSTS = new HostsBlock(
            List.of(new HostsBlock.Entry(IpAddress.parse("172.17.0.3"), List.of("db", "database"))), true);
    private static final EnvFile ENV = new EnvFile(Map.of("DB_NAME", "/web/it's db"), true);
    private static final Resource[] ALL = {HOSTS, ENV, Readiness.READY};

    @RegisterExtension
    final Bench bench = new Bench();

    @TempDir
    Path outside;

    @Test
    void filesComeAndGoWithoutATraceOrAnEcho() throws IOException {
        Tenant tenant = bench.tenant();
        Object inode = Files.getAttribute(tenant.hosts(), "unix:ino");

        bench.assertSilent(tenant.sandbox(), () -> bench.converge(tenant.sandbox(), ALL));
        assertThat(tenant.hosts()).content().startsWith(Tenant.DOCKERS_HOSTS).contains("172.17.0.3 db database");
        assertThat(tenant.sh(". /dev/netmoor/env; echo \"$DB_NAME\"; cat /dev/netmoor/status"))
                .isEqualTo("/web/it's db\nready\n");

        bench.assertSilent(tenant.sandbox(), () -> bench.converge(tenant.sandbox()));
        assertThat(tenant.hosts()).hasContent(Tenant.DOCKERS_HOSTS);
        assertThat(Files.getAttribute(tenant.hosts(), "unix:ino")).isEqualTo(inode);
        assertThat(tenant.sh("ls -A /dev")).isEmpty();
    }

    @Test
    void damageOfAnyKindIsReportedAndRepaired() {
        Tenant tenant = bench.tenant();
        bench.converge(tenant.sandbox(), ALL);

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
            bench.assertReported(tenant.sandbox(), () -> tenant.sh(damage));
            assertThat(bench.plan(tenant.sandbox(), ALL).changes()).as(damage).isNotEmpty();
            bench.converge(tenant.sandbox(), ALL);
        }
        bench.assertSilent(tenant.sandbox(), () -> tenant.sh("echo '10.0.0.1 theirs' >>$HOSTS; echo x >/dev/other"));
    }

    @Test
    void whateverHasOurNamesIsReplacedAndNeverFollowedOrOpened() throws IOException {
        Path victim = Files.writeString(outside.resolve("env"), "precious");
        Tenant tenant = bench.tenant();

        for (String obstacle : List.of(
                "ln -s OUT netmoor",
                "mkfifo netmoor",
                "mkdir netmoor; ln -s OUT/env netmoor/env",
                "mkdir netmoor; ln -s OUT/env netmoor/.env.new",
                "mkdir netmoor; mkfifo netmoor/env netmoor/.status.new",
                "mkdir -p netmoor/env")) {
            tenant.sh("cd /dev; rm -rf netmoor; " + obstacle.replace("OUT", outside.toString()));

            bench.converge(tenant.sandbox(), ALL);

            assertThat(MoreFiles.listFiles(outside)).as(obstacle).containsExactly(victim);
            assertThat(victim).as(obstacle).hasContent("precious");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"mount --bind OUT /dev/netmoor", "touch /dev/netmoor/env; mount --bind OUT/env /dev/netmoor/env"
            })
    void whatIsMountedInOurPlaceIsLeftAlone(String mount) throws IOException {
        Files.writeString(outside.resolve("env"), "precious");
        Tenant tenant = bench.tenant();
        tenant.sh("mkdir /dev/netmoor; " + mount.replace("OUT", outside.toString()));

        assertThat(bench.attempt(tenant.sandbox(), ENV))
                .singleElement()
                .asString()
                .contains("/dev/netmoor", "busy");
        bench.converge(tenant.sandbox());

        assertThat(tenant.sh("cat /dev/netmoor/env")).isEqualTo("precious");
    }

    @Test
    void aHostsFileThatIsASymlinkOrAFifoIsRefused() throws IOException {
        Path victim = Files.writeString(outside.resolve("victim"), "precious");
        Tenant tenant = bench.tenant();

        for (String obstacle : List.of("ln -s " + victim + " $HOSTS", "mkfifo $HOSTS")) {
            tenant.sh("rm $HOSTS; " + obstacle);
            assertThat(bench.attempt(tenant.sandbox(), HOSTS))
                    .singleElement()
                    .asString()
                    .contains(tenant.hosts().toString());
        }
        assertThat(victim).hasContent("precious");
    }

    /** The tests have their own mount namespace, so this one can mount over the host's /dev. */
    @Test
    void nothingIsWrittenToADevThatIsTheHosts() {
        Shell.run("mount -t tmpfs none /dev");
        try {
            Tenant tenant = bench.tenant("--net", "true");

            assertThat(bench.attempt(tenant.sandbox(), ENV))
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
        Tenant tenant = bench.tenant();
        bench.converge(tenant.sandbox(), ENV);
        tenant.sh("! yes >/dev/filler");

        assertThat(bench.attempt(tenant.sandbox(), new EnvFile(Map.of("NEW", "value"), true)))
                .singleElement()
                .asString()
                .contains("no space left");
        assertThat(bench.plan(tenant.sandbox(), ENV).changes()).isEmpty();
        assertThat(tenant.sh("ls -A /dev/netmoor")).isEqualTo("env\n");
    }
}
