package dev.netmoor.reconciler.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.cluster.membership.EtcdDiff;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.reconciler.api.ActionView;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.cli.render.Palette;
import dev.netmoor.reconciler.cli.render.PlanText;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.dryrun.SyncState;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PlannersTest {
    private static final Provenance SETTING = Provenance.of("web", "label netmoor.dns");
    private static final Sandbox WEB = new Sandbox("id", 7, "/etc/hosts", "/etc/resolv.conf", true, true, List.of());
    private static final ClusterRecord NODE = new ClusterRecord.Node("a", "identity", List.of(), "");
    private static final ClusterRecord BLOCK = new ClusterRecord.Block("mesh", Cidr.parse("10.42.1.0/24"), "a");
    private static final Resource ROUTE = new Route(Route.Type.UNICAST, Cidr.parse("10.9.0.0/24"), null, "eth0", 0);

    @Test
    void aDeclaredNetworkIsCreatedKeptAndRemoved() {
        var declaring = inventory("networks: {lan: {subnets: 10.40.0.0/24}}");
        var network = declaring.policy().networks().get(0).network();
        var registered = NetworkOptions.of(NetworkOptions.of(network))
                .network("0123456789abcdef", "lan", false, network.subnets());
        var docker = new DockerState("29", List.of(), List.of(registered));

        assertThat(networkActions(declaring)).containsExactly("add lan");
        assertThat(networkActions(declaring.with(docker))).isEmpty();
        assertThat(networkActions(inventory("").with(docker))).containsExactly("remove lan");
    }

    @Test
    void etcdKeysAreAddedReplacedAndRemoved() {
        var renamed = new ClusterRecord.Node("a", "identity", List.of(), "key");

        assertThat(texts(EtcdAction.plan(List.of(NODE, BLOCK), etcd(true, NODE), "a")))
                .containsExactly("add " + BLOCK.key());
        assertThat(texts(EtcdAction.plan(List.of(renamed), etcd(true, NODE, BLOCK), "a")))
                .containsExactly("replace " + NODE.key(), "remove " + BLOCK.key());
        assertThat(EtcdAction.plan(List.of(NODE, BLOCK), etcd(true, NODE, BLOCK), "a"))
                .isEmpty();
    }

    @Test
    void nothingIsPlannedForAnUnreachableEtcd() {
        assertThat(EtcdAction.plan(List.of(NODE, BLOCK), etcd(false), "a")).isEmpty();
    }

    @Test
    void anEtcdActionShowsItsKeyAndNotItsValue() {
        var action = new EtcdAction(new EtcdDiff.Swap(null, new ClusterRecord.Node("a", "hunter2", List.of(), "")));

        assertThat(action + Json.write(ActionView.of(action)))
                .contains(NODE.key())
                .doesNotContain("hunter2");
    }

    @Test
    void theHostsListenerIsStoppedBeforeItsReplacementStarts() {
        var first = inventory("host: {dns: {listen: '127.0.0.109:53'}}");
        var moved = inventory("host: {dns: {listen: '127.0.0.110:53'}}");
        var start = ListenerAction.plan(first, Desired.NOTHING, Set.of());
        var running = Set.of(start.get(0).listener());

        assertThat(texts(start)).containsExactly("add 127.0.0.109:53");
        assertThat(ListenerAction.plan(first, Desired.NOTHING, running)).isEmpty();
        assertThat(texts(ListenerAction.plan(moved, Desired.NOTHING, running)))
                .containsExactly("remove 127.0.0.109:53", "add 127.0.0.110:53");
    }

    @Test
    void aContainerThatUsesNetmoorsResolverGetsAListener() {
        var desired = Desired.NOTHING.with(Map.of(WEB, List.of(new DesiredResource(ResolvConf.NETMOOR, SETTING))));

        assertThat(ListenerAction.plan(inventory(""), desired, Set.of()))
                .containsExactly(new ListenerAction(Change.Action.ADD, DnsListener.inContainer(WEB, false), SETTING));
    }

    @Test
    void conntrackIsCleanedOnlyAfterAChangeThatNeedsIt() {
        var route = new Change(null, ROUTE, SETTING);
        var binding = new Binding(IpAddress.any(Family.IPV4), Ports.parse("8080/tcp"));
        var port = new Change(null, new PortForward(binding, IpAddress.parse("172.17.0.2"), PortRange.of(80)), SETTING);

        assertThat(ConntrackCleanUp.plan("web", List.of(route))).isEmpty();
        assertThat(ConntrackCleanUp.plan("web", List.of(route, port))).contains(new ConntrackCleanUp("web"));
    }

    @Test
    void aRemovalNamesItsLastSettingOrElseItsOwner() {
        var observed = new Observed(List.of(ROUTE), List.of());

        assertThat(ScopePlanner.plan(WEB, List.of(), observed, resource -> SETTING, resource -> "other")
                        .changes())
                .extracting(change -> change.provenance().place())
                .containsExactly("label netmoor.dns no longer applies");
        assertThat(ScopePlanner.plan(WEB, List.of(), observed, resource -> null, resource -> "other")
                        .changes())
                .extracting(Change::provenance)
                .containsExactly(Provenance.unwanted("other"));
    }

    @Test
    void anErrorBlocksOnlyTheReadinessOfItsOwnContainer() {
        var gate = ReadinessGate.of(Stream.of(SETTING.error(ProblemCode.PORT_IN_USE, "cause", "cure")));
        var ready = new Change(null, Readiness.READY, SETTING);

        assertThat(gate.blocks("web", ready)).isTrue();
        assertThat(gate.blocks("db", ready)).isFalse();
        assertThat(gate.blocks(null, ready)).isFalse();
        assertThat(gate.blocks("web", new Change(null, ROUTE, SETTING))).isFalse();
    }

    @Test
    void aDryRunPlansNoActionForStateThatItDoesNotKnow() {
        var inventory = inventory("host: {dns: on}\nnetworks: {lan: {subnets: 10.40.0.0/24}}");

        assertThat(actionTypes(inventory, new SyncState(true, true, true, Set.of(), List.of())))
                .containsExactly(ActionView.Type.DNS_LISTENER, ActionView.Type.DOCKER_NETWORK);
        assertThat(actionTypes(inventory, SyncState.UNKNOWN)).isEmpty();
        assertThat(actionTypes(inventory, SyncState.NO_DAEMON)).isEmpty();
    }

    @Test
    void aDaemonsDiffShowsItsListenersNetworksAndEtcdKeys() {
        var uplink = new Address("eth0", IpAddress.parse("192.0.2.1"), 24);
        var host = new HostFacts(List.of(uplink), List.of(), List.of(), List.of(), List.of(), List.of(), List.of());
        var inventory = inventory("""
                host: {dns: {listen: '127.0.0.109:53'}}
                networks: {lan: {subnets: 10.40.0.0/24}}
                cluster: {etcd: ['http://127.0.0.1:2379'], node: a, address: 192.0.2.1}
                """, host, etcd(true).knownBy("identity", ""));
        var preview =
                Preview.of(new HostState(inventory, Map.of(), new SyncState(true, true, true, Set.of(), List.of())));

        assertThat(String.join("\n", PlanText.lines(DiffView.of(preview), Palette.PLAIN)))
                .containsSubsequence(
                        "(other actions)",
                        "+ DNS listener 127.0.0.109:53",
                        "+ Docker network lan",
                        "+ etcd key " + NODE.key());
        assertThat(actionTypes(inventory, new SyncState(true, true, false, Set.of(), List.of())))
                .doesNotContain(ActionView.Type.ETCD_KEY);
    }

    @Test
    void aDryRunWithoutADaemonReportsWhatApplyWould() {
        var container = new Container(
                "id",
                "web",
                "image",
                WEB,
                Instant.EPOCH,
                Container.NetworkMode.OWN,
                null,
                Map.of("netmoor.dns", "on"),
                Map.of(),
                Map.of(),
                List.of(),
                List.of(),
                List.of(),
                Map.of(),
                Health.HEALTHY,
                List.of());
        var inventory = inventory("").with(new DockerState("29", List.of(container), List.of()));

        assertThat(Preview.of(new HostState(inventory, Map.of(), SyncState.NO_DAEMON))
                        .problems())
                .extracting(Problem::code)
                .contains(ProblemCode.DAEMON_REQUIRED);
        assertThat(Preview.of(new HostState(inventory, Map.of(), SyncState.UNKNOWN))
                        .problems())
                .extracting(Problem::code)
                .doesNotContain(ProblemCode.DAEMON_REQUIRED);
    }

    private static List<ActionView.Type> actionTypes(Inventory inventory, SyncState state) {
        return DiffView.of(Preview.of(new HostState(inventory, Map.of(), state))).actions().stream()
                .map(ActionView::type)
                .filter(type -> type != ActionView.Type.CONNTRACK)
                .toList();
    }

    private static List<String> networkActions(Inventory inventory) {
        return texts(NetworkPlan.of(inventory, Policies.evaluate(inventory)).actions());
    }

    private static List<String> texts(List<? extends PlannedAction> actions) {
        return actions.stream()
                .map(action -> action.action() + " " + action.target())
                .toList();
    }

    private static ClusterState etcd(boolean reachable, ClusterRecord... records) {
        return ClusterState.NONE.with(reachable, Maps.uniqueIndex(List.of(records), ClusterRecord::key));
    }

    private static Inventory inventory(String policy) {
        return inventory(policy, HostFacts.NONE, ClusterState.NONE);
    }

    private static Inventory inventory(String policy, HostFacts host, ClusterState cluster) {
        return new Inventory(
                DockerState.EMPTY,
                host,
                PolicyParser.parse(new PolicyText("policy.yaml", "version: 1\n" + policy)),
                List.of(),
                List.of(),
                DriverState.EMPTY,
                cluster);
    }
}
