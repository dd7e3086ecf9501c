package dev.netmoor.model.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.networks.ZoneBinding;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.routes.Route;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DiffTest {
    private static final Provenance PROVENANCE = Provenance.of("web", "label netmoor.routes");
    private static final Cidr REMOTE = Cidr.parse("10.8.0.0/24");
    private static final IpAddress GATEWAY = IpAddress.parse("172.17.0.9");
    private static final Route ON_LINK = new Route(Route.Type.UNICAST, Cidr.parse("172.17.0.0/16"), null, "eth0", 0);

    @Test
    void aRouteGetsTheDeviceOnWhichItsGatewayLies() {
        Route wider = new Route(Route.Type.UNICAST, Cidr.parse("172.16.0.0/12"), null, "eth1", 0);

        Plan plan = plan(List.of(Route.via(REMOTE, GATEWAY, null)), List.of(), List.of(wider, ON_LINK));

        assertThat(plan.changes()).map(Change::toString).containsExactly("+ route 10.8.0.0/24 via 172.17.0.9 dev eth0");
    }

    @Test
    void aGatewayOnNoNetworkIsAProblem() {
        Plan plan = plan(List.of(Route.via(REMOTE, GATEWAY, null)), List.of(), List.of());

        assertThat(plan.changes()).isEmpty();
        assertThat(plan.problems())
                .singleElement()
                .asString()
                .contains("172.17.0.9 is on no directly connected network");
    }

    @Test
    void aForeignRouteInTheWayIsReportedAndLeftAlone() {
        Route foreign = Route.via(REMOTE, IpAddress.parse("172.17.0.1"), "eth0");

        Plan plan = plan(List.of(Route.via(REMOTE, GATEWAY, null)), List.of(), List.of(ON_LINK, foreign));

        assertThat(plan.changes()).isEmpty();
        assertThat(plan.problems())
                .singleElement()
                .asString()
                .contains("via 172.17.0.1 dev eth0, which is not netmoor's");
    }

    @Test
    void aForeignRouteThatDoesTheJobIsEnough() {
        Plan plan = plan(
                List.of(Route.via(REMOTE, GATEWAY, null)),
                List.of(),
                List.of(ON_LINK, Route.via(REMOTE, GATEWAY, "eth0")));

        assertThat(plan).isEqualTo(new Plan(List.of(), List.of()));
    }

    @Test
    void anInterfaceThatIsRenamedKeepsDockersIpv4AddressAndGetsTheRestAnew() {
        Interface containerInterface = new Interface(VethId.of("endpoint"), "eth0", null, 1500, true, true, null);
        String device = containerInterface.wire().placeholder();
        IpAddress four = IpAddress.parse("172.17.0.2");
        IpAddress six = IpAddress.parse("fd00::2");

        Plan plan = plan(
                List.of(
                        containerInterface.named("uplink"),
                        new Address(device, four, 16),
                        new Address(device, six, 64),
                        Route.onLink(ON_LINK.destination(), device),
                        Route.via(REMOTE, GATEWAY, null)),
                List.of(containerInterface),
                List.of(
                        new Address("eth0", four, 16),
                        new Address("eth0", six, 64),
                        ON_LINK,
                        Route.via(REMOTE, GATEWAY, "eth0")));

        assertThat(plan.problems()).isEmpty();
        assertThat(plan.changes())
                .map(change -> change.resource().toString())
                .containsExactlyInAnyOrder(
                        "interface uplink mtu 1500 with IPv6 up",
                        "address fd00::2/64 dev uplink",
                        "route 10.8.0.0/24 via 172.17.0.9 dev uplink");
    }

    @Test
    void ofTwoRoutesToOneDestinationTheFirstWins() {
        Plan plan = plan(
                List.of(Route.dropRoute(Route.Type.BLACKHOLE, REMOTE), Route.via(REMOTE, GATEWAY, "eth0")),
                List.of(),
                List.of());

        assertThat(plan.changes()).map(Change::toString).containsExactly("+ route blackhole 10.8.0.0/24");
        assertThat(plan.problems()).singleElement().asString().contains("loses to route blackhole");
    }

    @Test
    void whatCannotBeReadIsNotTakenForAbsent() {
        Observed observed =
                new Observed(List.of(), List.of(), Map.of(Subsystem.ROUTES, new ErrorDetail("no answer", "wait")));

        Plan plan = Diff.between(
                new Sandbox("id", 1, null, null, true, true),
                List.of(new DesiredResource(Route.via(REMOTE, GATEWAY, "eth0"), PROVENANCE)),
                observed,
                resource -> PROVENANCE);

        assertThat(plan)
                .isEqualTo(
                        new Plan(List.of(), List.of(PROVENANCE.error(ProblemCode.READ_FAILED, "no answer", "wait"))));
    }

    @Test
    void additionsPrecedeRemovalsAndAnOptionNeverOutlivesItsLoopbackGuard() {
        List<Resource> desired =
                List.of(Readiness.READY, localnet("new"), new LoopbackGuard("new"), Route.via(REMOTE, GATEWAY, "eth0"));
        List<Resource> ours = List.of(
                localnet("old"), new LoopbackGuard("old"), Route.via(Cidr.parse("10.9.0.0/24"), GATEWAY, "eth0"));

        assertThat(plan(desired, ours, List.of()).changes())
                .map(Change::toString)
                .containsExactly(
                        "- option route_localnet on dev old",
                        "+ loopback guard on new",
                        "- loopback guard on old",
                        "+ option route_localnet on dev new",
                        "+ route 10.8.0.0/24 via 172.17.0.9 dev eth0",
                        "- route 10.9.0.0/24 via 172.17.0.9 dev eth0",
                        "+ status ready");
    }

    private static DeviceOption localnet(String device) {
        return new DeviceOption(device, DeviceOption.Option.ROUTE_LOCALNET, true);
    }

    @Test
    void aDeviceThatTheAdministratorsWildcardCoversKeepsItsZone() {
        ZoneBinding covered = new ZoneBinding("nm-office1", "docker");
        Plan plan = Diff.between(
                Scope.HOST,
                Stream.of(covered, new ZoneBinding("nm-shop", "docker"))
                        .map(binding -> new DesiredResource(binding, PROVENANCE, DesiredResource.Mode.YIELD))
                        .toList(),
                new Observed(List.of(covered), List.of(new ZoneBinding("nm-office+", "work"))),
                resource -> PROVENANCE);

        assertThat(plan.changes())
                .map(Change::toString)
                .containsExactly("+ firewalld zone docker for nm-shop", "- firewalld zone docker for nm-office1");
        assertThat(plan.problems()).isEmpty();
    }

    private static Plan plan(List<Resource> desired, List<Resource> ours, List<Resource> foreign) {
        return Diff.between(
                Scope.HOST,
                desired.stream()
                        .map(resource -> new DesiredResource(resource, PROVENANCE))
                        .toList(),
                new Observed(ours, foreign),
                resource -> PROVENANCE);
    }
}
