package dev.netmoor.actuators.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import dev.netmoor.actuators.Bench;
import dev.netmoor.actuators.Isolation;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.Tenant;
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

@ExtendWith(Isolation.class)
class LinuxKernelIT {
    private static final Route DEAD_END = Route.deadEnd(Route.Type.BLACKHOLE, Cidr.parse("10.66.0.0/16"));

    @RegisterExtension
    final Bench bench = new Bench();

    @Test
    void aProcessThatHasTakenAContainersPidIsNotEntered() {
        Tenant stranger = bench.tenant();
        Sandbox former = new Sandbox("f".repeat(64), stranger.sandbox().pid(), null, null, true, true);

        assertThat(bench.kernel().isRunning(stranger.sandbox())).isTrue();
        assertThat(bench.kernel().isRunning(former)).isFalse();
        assertThatThrownBy(() -> bench.kernel().observe(former)).hasMessageContaining("has ended");
        assertThat(bench.kernel()
                        .apply(new Step(
                                former,
                                Subsystem.ROUTES,
                                List.of(new Change(null, DEAD_END, Provenance.unwanted(null))))))
                .hasSize(1);
        assertThat(stranger.ip("route")).isEmpty();
    }

    @Test
    void theEndOfAProcessIsReportedAndNothingIsWrittenAfterIt() {
        Tenant tenant = bench.tenant();
        Plan plan = bench.plan(tenant.sandbox(), DEAD_END);

        bench.assertReported(tenant.sandbox(), tenant::end);

        assertThat(bench.kernel().isRunning(tenant.sandbox())).isFalse();
        assertThat(bench.apply(plan)).singleElement().asString().contains("has ended");
    }

    @Test
    void theHostsNetworkIsNeverTakenForAContainersOwn() {
        Tenant onHost = bench.tenant("", "mount -t tmpfs none /dev");

        assertThat(bench.attempt(onHost.sandbox(), DEAD_END))
                .singleElement()
                .asString()
                .contains("does not manage routes there");
        assertThat(Shell.json("ip -j route")).isEmpty();
    }

    @Test
    void releasedContainersLeaveNoDescriptorAndNoWatch() throws IOException {
        Sandbox sandbox = bench.tenant().sandbox();
        Runnable life = () -> {
            bench.converge(sandbox, DEAD_END, Readiness.READY);
            bench.converge(sandbox);
            bench.kernel().release(sandbox);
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
    void aContainersBridgePortsAreFoundAloneAsInASurveyAndItCannotClaimAnothers() {
        Tenant web = bench.tenant();
        Tenant other = bench.tenant();
        Shell.run("""
            ip link add br-ports type bridge
            ip link add to-web master br-ports type veth peer name eth0 netns %d
            ip link add to-other index 4711 master br-ports type veth peer name eth0 netns %d
            ip link add loose type veth peer name eth1 netns %1$d
            """.formatted(web.sandbox().pid(), other.sandbox().pid()));
        web.sh("ip link add decoy index 4711 type veth peer name pointer");

        BridgePort own = new BridgePort("to-web", "br-ports", web.sandbox().id());
        assertThat(bench.kernel().bridgePorts(web.sandbox())).containsExactly(own);
        assertThat(bench.kernel().survey(List.of(web.sandbox())).bridgePorts())
                .containsExactlyInAnyOrder(own, new BridgePort("to-other", "br-ports", BridgePort.NOBODY));
        web.end();
        assertThat(bench.kernel().bridgePorts(web.sandbox())).isEmpty();
        Shell.run("ip link del br-ports");
    }
}
