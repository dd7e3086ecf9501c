package dev.netmoor.reconciler.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ResourcePair;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ResourceViewTest {
    private static final Provenance CAUSE = Provenance.of("web", "label netmoor.publish");
    private static final IpAddress TARGET = IpAddress.parse("172.17.0.2");
    private static final Route CONNECTED = new Route(Route.Type.UNICAST, Cidr.parse("172.17.0.0/16"), null, "eth0", 0);

    @Test
    void aRangeIsOneLineForEachPartWithTheSameStatus() {
        assertThat(compare(ports(0, 10), new Observed(ports(4, 12), List.of())))
                .containsExactly(
                        "missing: port 0.0.0.0:9000-9003/tcp -> 172.17.0.2:80-83 | null",
                        "present: port 0.0.0.0:9004-9009/tcp -> 172.17.0.2:84-89 | port 0.0.0.0:9004-9009/tcp -> 172.17.0.2:84-89",
                        "unwanted: null | port 0.0.0.0:9010-9011/tcp -> 172.17.0.2:90-91");
    }

    @Test
    void aChangedSecretIsADifferenceButIsNotShown() {
        Observed observed = new Observed(List.of(new EnvFile(Map.of("A", "old"), true)), List.of());

        assertThat(compare(List.of(new EnvFile(Map.of("A", "new"), true)), observed))
                .containsExactly("different: link variables (1) | link variables (1)");
    }

    @Test
    void aDesiredResourceIsComparedAfterItsDeviceIsResolved() {
        Mac mac = Mac.parse("02:00:00:00:00:01");
        Route theirs = Route.dropRoute(Route.Type.BLACKHOLE, Cidr.parse("10.66.0.0/16"));
        Route unplaceable = Route.via(Cidr.parse("10.8.0.0/24"), IpAddress.parse("10.9.9.9"), null);
        Observed observed = new Observed(List.of(new Neighbor(TARGET, mac, "eth0")), List.of(CONNECTED, theirs));

        assertThat(compare(List.of(new Neighbor(TARGET, mac, null), theirs, unplaceable), observed))
                .map(line -> line.split(":")[0])
                .containsExactly("present", "present", "missing");
    }

    @Test
    void whatCannotBeReadIsUnknownAndNotMissing() {
        Observed observed =
                new Observed(List.of(), List.of(), Map.of(Subsystem.NFTABLES, new ErrorDetail("no", "yes")));

        assertThat(compare(ports(0, 1), observed)).singleElement().asString().startsWith("unknown");
    }

    private static List<Resource> ports(int first, int end) {
        return IntStream.range(first, end)
                .<Resource>mapToObj(offset -> new PortForward(
                        new Binding(IpAddress.any(Family.IPV4), Ports.parse(9000 + offset + "/tcp")),
                        TARGET,
                        PortRange.of(80 + offset)))
                .toList();
    }

    private static List<String> compare(List<Resource> desired, Observed observed) {
        List<DesiredResource> items = desired.stream()
                .map(resource -> new DesiredResource(resource, CAUSE))
                .toList();
        return ResourceView.of(Scope.HOST, ResourcePair.of(items, observed), observed).stream()
                .map(view -> view.state() + ": " + view.desired() + " | " + view.observed())
                .toList();
    }
}
