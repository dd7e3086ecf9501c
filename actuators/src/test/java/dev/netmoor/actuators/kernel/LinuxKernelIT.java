package dev.netmoor.actuators.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import dev.netmoor.actuators.FakeContainer;
import dev.netmoor.actuators.KernelFixture;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.routes.Route;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

@ExtendWith(PrivateNamespaces.class)
class LinuxKernelIT {
    private static final Route BLACKHOLE = Route.dropRoute(Route.Type.BLACKHOLE, Cidr.parse("10.66.0.0/16"));

    @RegisterExtension
    final KernelFixture fixture = new KernelFixture();

    @Test
    void aProcessThatHasTakenAContainersPidIsNotEntered() {
        FakeContainer stranger = fixture.startContainer();
        Sandbox former = new Sandbox("f".repeat(64), stranger.sandbox().pid(), null, null, true, true);

        assertThat(fixture.kernel().isRunning(stranger.sandbox())).isTrue();
        assertThat(fixture.kernel().isRunning(former)).isFalse();
        assertThatThrownBy(() -> fixture.kernel().observe(former)).hasMessageContaining("has ended");
        assertThat(fixture.kernel()
                        .apply(new Step(
                                former,
                                Subsystem.ROUTES,
                                List.of(new Change(null, BLACKHOLE, Provenance.unwanted(null))))))
                .hasSize(1);
        assertThat(stranger.ip("route")).isEmpty();
    }

    @Test
    void theEndOfAProcessIsReportedAndNothingIsWrittenAfterIt() {
        FakeContainer container = fixture.startContainer();
        Plan plan = fixture.plan(container.sandbox(), BLACKHOLE);

        fixture.assertReported(container.sandbox(), container::kill);

        assertThat(fixture.kernel().isRunning(container.sandbox())).isFalse();
        assertThat(fixture.apply(plan)).singleElement().asString().contains("has ended");
    }

    @Test
    void theHostsNetworkIsNeverTakenForAContainersOwn() {
        FakeContainer onHost = fixture.startContainer("", "mount -t tmpfs none /dev");

        assertThat(fixture.attempt(onHost.sandbox(), BLACKHOLE))
                .singleElement()
                .asString()
                .contains("does not manage routes there");
        assertThat(Shell.json("ip -j route")).isEmpty();
    }

    @Test
    void releasedContainersLeaveNoDescriptorAndNoWatch() throws IOException {
        Sandbox sandbox = fixture.startContainer().sandbox();
        Runnable life = () -> {
            fixture.converge(sandbox, BLACKHOLE, Readiness.READY);
            fixture.converge(sandbox);
            fixture.kernel().release(sandbox);
        };
        life.run();
        long before = openAndWatched();

        IntStream.range(0, 50).forEach(round -> life.run());

        assertThat(openAndWatched()).isLessThanOrEqualTo(before);
    }

    private static long openAndWatched() throws IOException {
        return MoreFiles.listFiles(Path.of("/proc/self/fd")).size()
                + Long.parseLong(Shell.run("grep -shE '^(inotify|tfd)' /proc/"
                                + ProcessHandle.current().pid() + "/fdinfo/* | wc -l")
                        .strip());
    }

    @Test
    void bothReadsFindAContainersBridgePortsAndItCannotClaimAnothers() {
        FakeContainer web = fixture.startContainer();
        FakeContainer other = fixture.startContainer();
        Shell.run("""
            ip link add br-ports type bridge
            ip link add to-web master br-ports type veth peer name eth0 netns %d
            ip link add to-other index 4711 master br-ports type veth peer name eth0 netns %d
            ip link add loose type veth peer name eth1 netns %1$d
            """.formatted(web.sandbox().pid(), other.sandbox().pid()));
        web.sh("ip link add decoy index 4711 type veth peer name pointer");

        BridgePort own = new BridgePort("to-web", "br-ports", web.sandbox().id());
        assertThat(fixture.kernel().bridgePorts(web.sandbox())).containsExactly(own);
        assertThat(fixture.kernel().survey(List.of(web.sandbox())).bridgePorts())
                .containsExactlyInAnyOrder(own, new BridgePort("to-other", "br-ports", BridgePort.NOBODY));
        web.kill();
        assertThat(fixture.kernel().bridgePorts(web.sandbox())).isEmpty();
        Shell.run("ip link del br-ports");
    }
}
