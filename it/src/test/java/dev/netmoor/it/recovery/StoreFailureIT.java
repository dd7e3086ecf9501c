package dev.netmoor.it.recovery;

import static dev.netmoor.it.lab.Eventually.promptly;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;

@Tag("long")
class StoreFailureIT {
    @Scenario
    void aDamagedStoreIsMovedAwayAndItsResourcesStayUntilItIsDeleted(Host host, Client client) throws IOException {
        var netmoor = host.netmoor();
        var web =
                host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        host.run("db").serving(80).start();
        netmoor.run("publish", "web", "9090:80").orFail();
        netmoor.run("link", "web", "db").orFail();
        assertThat(host.exec("find", netmoor.stateDirectory(), "/run/netmoor/netmoor.sock", "-perm", "/077"))
                .isEmpty();
        netmoor.stop();
        var before = host.kernelState();

        Files.writeString(netmoor.stateDirectory().resolve("state.db"), "what a failing disk left");
        netmoor.start();

        assertThat(netmoor.status().path("problems").toString()).contains("damaged-");
        assertThat(host.sh("cat $NETMOOR_STATE_DIR/damaged-*/state.db")).isEqualTo("what a failing disk left");
        assertThat(host.kernelState().changesSince(before)).isEmpty();
        assertThat(client.connect(host.address(), 9090).name()).isEqualTo("web");
        assertThat(web.connect("db", 80).name()).isEqualTo("db");

        host.sh("rm -r $NETMOOR_STATE_DIR/damaged-*");
        netmoor.hangUp();
        netmoor.awaitConverged();
        assertThat(client.probe(host.address(), 9090)).isEqualTo(REFUSED);
        assertThat(web.read("/etc/hosts")).doesNotContain("netmoor");
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("web");
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    void aStoreOfANewerFormatIsRefusedUntouched(Host host, Client client) throws IOException {
        host.run("web").label("netmoor.publish", "8080:80").serving(80).start();
        host.netmoor().run("apply").orFail();
        var store = host.netmoor().stateDirectory().resolve("state.db");
        host.exec(
                "python3",
                "-c",
                "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('PRAGMA user_version = 99'); db.close()",
                store);
        var newer = Files.readAllBytes(store);

        for (var command : List.of("daemon", "purge")) {
            var refusal = host.netmoor().run(command);
            assertThat(refusal.exitCode()).isEqualTo(2);
            assertThat(refusal.err()).hasLineCount(1).contains("format 99");
        }

        assertThat(store).hasBinaryContent(newer);
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("web");
    }

    @Scenario
    @HostWith(HostOption.NO_DAEMON)
    void aFullDiskRefusesLiveCommandsAndStopsNothingElse(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        var netmoor = host.netmoor();
        host.sh("mkdir $NETMOOR_STATE_DIR; mount -n -t tmpfs -o size=1m,mode=700 small $NETMOOR_STATE_DIR");
        host.run("web").serving(80).start();
        netmoor.start().run("publish", "web", "8080:80").orFail();
        var stream = client.stream(host.address(), 8080);

        host.sh("! cat /dev/zero >$NETMOOR_STATE_DIR/filler");
        var refusal = netmoor.run("publish", "web", "9090:80");
        assertThat(refusal.exitCode()).isEqualTo(2);
        assertThat(refusal.err()).contains("the disk is full");
        assertThat(client.probe(host.address(), 9090)).isEqualTo(REFUSED);

        host.run("late")
                .on(host.createNetwork("new"))
                .label("netmoor.publish", "7070:80")
                .serving(80)
                .start();
        promptly(host, () -> assertThat(client.probe(host.address(), 7070)).isEqualTo(ANSWERED));
        netmoor.kill();
        assertThat(netmoor.start().status().path("problems").toString()).contains("the disk is full");
        assertThat(client.connect(host.address(), 7070).name()).isEqualTo("late");

        host.sh("rm $NETMOOR_STATE_DIR/filler");
        netmoor.run("publish", "web", "9090:80").orFail();
        netmoor.awaitConverged();
        assertThat(client.connect(host.address(), 9090).name()).isEqualTo("web");
        assertThat(stream.stop().losses()).isEmpty();
    }
}
