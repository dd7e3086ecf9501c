package dev.netmoor.actuators.rtnetlink;

import static dev.netmoor.actuators.nftables.Convergence.PROVENANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.netmoor.actuators.FakeContainer;
import dev.netmoor.actuators.KernelFixture;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.sysctl.ForwardingSysctls;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.cluster.FdbEntry;
import dev.netmoor.model.resource.networks.Device;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

@ExtendWith(PrivateNamespaces.class)
class WatchingIT {
    @RegisterExtension
    final KernelFixture fixture = new KernelFixture();

    @Test
    void ourOwnWritesAndTheKernelsLearningAreSilent() {
        FakeContainer container = fixture.startContainer();
        container.sh(Examples.SET_UP);

        fixture.assertSilent(container.sandbox(), () -> {
            fixture.converge(container.sandbox(), Examples.ALL);
            container.sh("bash -c 'echo >/dev/udp/10.1.0.77/9'; ip route add blackhole 10.5.0.0/16 table 100");
            fixture.converge(container.sandbox());
        });
    }

    @Test
    void aTunnelsEntriesAreReportedUnlessWeWroteThem() {
        FakeContainer container = fixture.startContainer();
        Device tunnel = new Device(
                "nv0",
                "vxlan",
                Mac.parse("02:00:00:00:00:b1"),
                1450,
                true,
                null,
                null,
                new Device.Tunnel(IpAddress.parse("10.1.0.2"), 7, 4789, false));
        Mac far = Mac.parse("02:00:00:00:00:f1");
        FdbEntry first = new FdbEntry("nv0", far, IpAddress.parse("10.1.0.7"));
        FdbEntry moved = new FdbEntry("nv0", far, IpAddress.parse("10.1.0.8"));
        fixture.converge(container.sandbox(), tunnel, first);

        for (Change change : List.of(
                new Change(first, moved, PROVENANCE),
                new Change(moved, null, PROVENANCE),
                new Change(null, first, PROVENANCE))) {
            fixture.assertSilent(
                    container.sandbox(),
                    () -> assertThat(fixture.kernel()
                                    .apply(new Step(container.sandbox(), Subsystem.FDB, List.of(change))))
                            .isEmpty());
        }
        fixture.assertReported(container.sandbox(), () -> container.sh("bridge fdb del " + far + " dev nv0"));
        fixture.converge(container.sandbox(), tunnel, moved, new FdbEntry("nv0", FdbEntry.EVERY_OTHER, moved.host()));
    }

    @Test
    void whatOthersDeleteChangeOrAddIsReportedAndRepaired() {
        FakeContainer container = fixture.startContainer();
        container.sh(Examples.SET_UP + "sysctl -qw net.ipv6.conf.eth0.keep_addr_on_down=1");
        fixture.converge(container.sandbox(), Examples.ALL);

        for (String drift : List.of(
                "ip route del default",
                "ip route del fd08::/64",
                "ip route change default via 10.1.0.7 proto 109",
                "ip route change default via 10.1.0.9 proto 109 mtu 600",
                "ip route append default via 10.1.0.7 proto 109",
                "ip route add 10.9.0.0/16 proto 109 nexthop via 10.1.0.7 nexthop via 10.1.0.8",
                "ip route add fd09::/64 proto 109 nexthop via fd01::7 nexthop via fd01::8",
                "ip neigh del 10.1.0.200 dev eth0",
                "ip neigh change fd01::200 dev eth0 lladdr 02:00:00:00:00:07",
                "ip neigh change 10.1.0.200 dev eth0 lladdr 02:00:00:00:00:07 nud stale",
                "ip address del 10.2.0.1/24 dev br0",
                "ip address del fd02::1/64 dev br0",
                "ip link set br0 mtu 1300",
                "ip link set br0 down",
                "ip link del br0",
                "ip link set eth0 address 02:00:00:00:00:ee",
                "ip link set eth0 down; ip link set eth0 up")) {
            assertThatCode(() -> {
                        fixture.assertReported(container.sandbox(), () -> container.sh(drift));
                        assertThat(fixture.plan(container.sandbox(), Examples.ALL)
                                        .changes())
                                .isNotEmpty();
                        fixture.converge(container.sandbox(), Examples.ALL);
                    })
                    .as(drift)
                    .doesNotThrowAnyException();
        }
    }

    @Test
    void theHostIgnoresTheVethsOfContainersThatComeAndGo() {
        fixture.kernel().observe(Scope.HOST);

        fixture.assertSilent(
                Scope.HOST,
                () -> Shell.run(
                        "ip link add near type veth peer name far; ip link set near mtu 1400; ip link del near"));
        fixture.assertReported(Scope.HOST, () -> Shell.run("ip link add brief type bridge; ip link del brief"));
    }

    @Test
    void theHostsForwardingIsReportedWhenItIsTurnedOnOrOff() {
        for (Family family : Family.values()) {
            String set = "sysctl -qw " + family.forwardingSysctl();
            Shell.run(set + "=0");
            fixture.assertReported(Scope.HOST, () -> Shell.run(set + "=1"));
            assertThat(ForwardingSysctls.disabledFamilies()).doesNotContain(family);
            fixture.assertReported(Scope.HOST, () -> Shell.run(set + "=0"));
            assertThat(ForwardingSysctls.disabledFamilies()).contains(family);
        }
    }

    @Test
    void anOverflowIsReportedEvenIfNoReceivedNotificationMatters() {
        Semaphore reports = new Semaphore(0);
        CountDownLatch flooded = new CountDownLatch(1);
        Runnable slowListener = () -> {
            reports.release();
            assertThat(Uninterruptibles.awaitUninterruptibly(flooded, Duration.ofMinutes(1)))
                    .isTrue();
        };
        try (Watcher watcher = Watcher.start();
                Rtnetlink network = Rtnetlink.ofHost(new DriftListener(watcher, slowListener))) {
            Shell.run("ip route add blackhole 10.66.0.0/16");
            await().until(reports::tryAcquire);

            Shell.run(
                    "for turn in $(seq 3000); do printf 'route %s blackhole 10.67.0.0/16 table local\\n' add del; done | ip -batch -");
            flooded.countDown();

            await().until(reports::tryAcquire);
        } finally {
            Shell.run("ip route flush type blackhole");
        }
    }
}
