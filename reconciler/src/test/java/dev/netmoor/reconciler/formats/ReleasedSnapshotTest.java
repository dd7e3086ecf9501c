package dev.netmoor.reconciler.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import com.google.common.hash.Hashing;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.resource.templates.Signal;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.SnapshotFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Reads a snapshot that release f733464 wrote. The file never changes; see the README beside it. */
public class ReleasedSnapshotTest {
    public static final Path FILE = Path.of("src/test/resources/release-f733464/snapshot.json");

    private static final IpAddress WEB = IpAddress.parse("172.17.0.2");
    private static final IpAddress DB = IpAddress.parse("172.17.0.3");

    private Snapshot snapshot;
    private Inventory inventory;

    @BeforeEach
    void read() throws IOException {
        snapshot = SnapshotFormat.read("snapshot.json", Files.readAllBytes(FILE));
        inventory = snapshot.hostState().inventory();
    }

    @Test
    void theFileIsUnchanged() throws IOException {
        assertThat(Hashing.sha256().hashBytes(Files.readAllBytes(FILE)))
                .hasToString("a1a41d166af20b85cb226d14dbe0c44238579df9dd2393b599aa8997ccb7eb6c");
    }

    @Test
    void writingItBackLosesNoValue() throws IOException {
        assertThat(valuesIn(SnapshotFormat.write(snapshot))).containsAll(valuesIn(Files.readString(FILE)));
    }

    @Test
    void everyKindOfResourceIsRead() {
        List<Resource> resources = snapshot.hostState().observed().values().stream()
                .flatMap(scope -> scope.ours().stream())
                .toList();

        assertThat(resources.stream().map(Resource::kind).distinct()).hasSize(47);
        assertThat(resources)
                .contains(
                        new IsolationException(WEB, DB, Ports.parse("5432/tcp")),
                        new SourceNat(WEB, IpAddress.parse("192.0.2.50")),
                        new DefaultDeny(Direction.INBOUND, DB),
                        new AllowRule(Direction.OUTBOUND, WEB, null, Traffic.ICMP),
                        new IsolationRule("nm-flat", Family.IPV4, IsolationRule.Side.WITHIN),
                        new Ruleset(Ruleset.Table.SERVICES6, false),
                        new DeviceOption("veth1", DeviceOption.Option.HAIRPIN, true),
                        Route.dropRoute(Route.Type.PROHIBIT, Cidr.parse("fd00:68::/32")),
                        new EnvFile(Map.of("DATABASE_NAME", "/web/database"), true));
        assertThat(snapshot.hostState().observed().values())
                .flatMap(scope -> scope.unreadable().values())
                .hasSize(12)
                .containsOnly(new ErrorDetail("permission denied", "run netmoor as root"));
    }

    @Test
    void everyKindOfSettingIsRead() {
        Settings settings = inventory.policy().containers().get(0).settings();
        List<Setting> items =
                settings.items().stream().<Setting>map(SourcedSetting::setting).toList();

        assertThat(settings.keys()).hasSize(15);
        assertThat(items.stream().map(Object::getClass).distinct()).hasSize(17);
        assertThat(items)
                .hasSize(27)
                .contains(
                        new Setting.Link(new Peer.Labelled("role", "cache"), "redis"),
                        new Setting.Allow(Direction.INBOUND, Traffic.ICMP, Peer.Keyword.HOST),
                        new Setting.AllowNone(Direction.OUTBOUND),
                        new Setting.DropRoute(Route.Type.UNREACHABLE, Cidr.parse("10.67.0.0/16")));
        assertThat(settings.items().stream().map(item -> item.origin().source()).distinct())
                .containsExactlyInAnyOrder(
                        Origin.Source.LIVE_COMMAND,
                        Origin.Source.POLICY_FILE,
                        Origin.Source.LABEL,
                        Origin.Source.DOCKER_OPTION);
    }

    @Test
    void theRestOfTheHostIsRead() {
        assertThat(snapshot.takenAt()).isEqualTo("2026-01-02T03:04:06Z");
        assertThat(snapshot.problems())
                .extracting(Problem::severity, Problem::container, Problem::place)
                .containsExactly(
                        tuple(Problem.Severity.ERROR, null, "docker"),
                        tuple(Problem.Severity.PENDING, "web", "label netmoor.links"),
                        tuple(Problem.Severity.NOTICE, null, "policy.yaml:1"));
        assertThat(inventory.docker().containers())
                .map(Container::name)
                .containsExactlyInAnyOrder("web", "db", "agent", "sidecar", "job");
        assertThat(inventory.host().bridgePorts()).contains(new BridgePort("veth2", "docker0", "c2"));
        assertThat(inventory.policy().cluster().grace()).hasSeconds(90);
        assertThat(inventory.policy().cluster().bgp().as()).isEqualTo(4_200_000_001L);
        assertThat(inventory.policy().templates().get(0).signal().name()).isEqualTo(Signal.HUP);
    }

    @Test
    void itsProblemsHaveTheCodeUnknown() {
        assertThat(snapshot.problems()).hasSize(3).extracting(Problem::code).containsOnly(ProblemCode.UNKNOWN);
    }

    /** Hosts compare these sentences through etcd, so other wording would split a cluster of mixed releases. */
    @Test
    void sharedNetworksAreDefinedInTheSameWords() {
        ClusterState cluster = inventory.cluster();
        Inventory undefined = inventory.with(cluster.with(
                true, Maps.filterValues(cluster.records(), record -> !(record instanceof ClusterRecord.Definition))));

        assertThat(Policies.evaluate(undefined).clusterRecords())
                .filteredOn(ClusterRecord.Definition.class::isInstance)
                .map(ClusterRecord.Definition.class::cast)
                // Two of the made-up networks have icc off, which the release itself refused across hosts.
                .map(own -> new ClusterRecord.Definition(
                        own.network(), own.summary().replace(" with icc off", "")))
                .hasSize(5)
                .containsExactlyInAnyOrderElementsOf(cluster.all(ClusterRecord.Definition.class));
    }

    private static Set<String> valuesIn(String json) {
        Set<String> values = new HashSet<>();
        collect(Json.read(json, JsonNode.class), "", values);
        return values;
    }

    private static void collect(JsonNode node, String path, Set<String> values) {
        values.add(path + " " + (node.isValueNode() ? node : node.getNodeType()));
        node.properties().forEach(field -> collect(field.getValue(), path + "." + field.getKey(), values));
        for (int index = 0; node.isArray() && index < node.size(); index++) {
            collect(node.get(index), path + "[" + index + "]", values);
        }
    }
}
