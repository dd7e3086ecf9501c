package dev.netmoor.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;

/** What is committed is enough. Changes that are not committed yet are not in the clone. */
@HostWith(HostOption.NO_DAEMON)
@Tag("long")
class PackageCloneIT {
    @Scenario
    void aFreshCloneBuildsOnFirstUseAndConvergesAContainer(Host host, Client client) throws Exception {
        var directory = host.newDirectory();
        var program = directory.resolve("a clone/bin/netmoor");
        onMachine(directory, "git", "clone", "--quiet", Packages.CHECKOUT.toString(), "a clone");

        assertThat(onMachine(directory, program.toString(), "--version")).matches("netmoor \\S+\n");

        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        host.exec(program, "apply");
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("web");
    }

    @Scenario
    void theDemosOfAFreshClonePassAndEnd(Host host) throws Exception {
        var directory = host.newDirectory();
        onMachine(directory, "git", "clone", "--quiet", Packages.CHECKOUT.toString(), "clone");

        assertThat(onMachine(directory, "timeout", "600", "clone/bin/demo")).contains("Every check passed");
        assertThat(onMachine(directory, "timeout", "300", "clone/bin/demo", "--cluster"))
                .contains("host-b has no problem any more", "Every check passed");
    }

    /** Not on the test host, which has no way to Maven's repository. Returns its standard output. */
    private static String onMachine(Path directory, String... command) throws IOException, InterruptedException {
        var out = directory.resolve("out");
        var err = directory.resolve("err");
        int status = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start()
                .waitFor();
        assertThat(status).as("%s", Files.readString(err)).isZero();
        return Files.readString(out);
    }
}
