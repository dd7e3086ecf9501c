package dev.netmoor.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.hash.Hashing;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reads a store that release f733464 wrote. The file never changes; see the README beside it. */
class ReleasedStoreTest {
    private static final Path FILE = Path.of("src/test/resources/release-f733464/state.db");
    private static final Instant SINCE = Instant.parse("2026-01-02T03:04:05.123456789Z");

    /** This query returns one line for each value, with its JSON path. An item of a row counts as the row that it once was. */
    private static final String VALUES = """
            WITH single(kind, name, body) AS (
              SELECT kind, key, body FROM documents WHERE kind NOT IN ('leases', 'live-changes')
              UNION ALL SELECT 'lease', documents.key || ' ' || (value ->> 'item'), value
              FROM documents, json_each(body) WHERE kind = 'leases'
              UNION ALL SELECT 'live-change', format('%09d', documents.key * 256 + item.key), value
              FROM documents, json_each(body) AS item WHERE kind = 'live-changes')
            SELECT format('%s %s %s %s %Q', kind, name, fullkey, type, atom) FROM single, json_tree(body)""";

    @TempDir
    Path directory;

    @BeforeEach
    void copyTheFile() throws IOException {
        Files.copy(FILE, directory.resolve("state.db"));
    }

    @Test
    void theFileIsUnchanged() throws IOException {
        assertThat(Hashing.sha256().hashBytes(Files.readAllBytes(FILE)))
                .hasToString("bb8d4ffcc3888f0eb6aa11b1f1212523f6d440124ce755560ff64e1b379532e6");
    }

    @Test
    void writingItToANewStoreLosesNoValue(@TempDir Path fresh) throws SQLException {
        assertThat(Disk.query(directory, "SELECT count(*) FROM documents")).containsExactly("77");
        List<String> released = Disk.query(directory, VALUES);

        StoreContents contents = read();
        try (Store store = SqliteStore.open(fresh)) {
            store.save(contents.intent());
            contents.all().forEach(store::remember);
        }

        assertThat(Disk.query(fresh, VALUES)).containsAll(released);
    }

    @Test
    void aDryRunReadsTheSameWithoutMigratingTheFile() throws SQLException {
        StoreContents peeked = SqliteStore.peek(directory);

        assertThat(Disk.query(directory, "PRAGMA user_version")).containsExactly("1");
        assertThat(peeked).isEqualTo(read());
    }

    @Test
    void theContainersAreRead() {
        List<Container> containers = read().intent().docker().containers();

        assertThat(containers)
                .extracting(Container::name, Container::networkMode, Container::health, Container::isRunning)
                .containsExactlyInAnyOrder(
                        tuple("web", Container.NetworkMode.OWN, Health.HEALTHY, true),
                        tuple("db", Container.NetworkMode.OWN, Health.STARTING, true),
                        tuple("agent", Container.NetworkMode.HOST, Health.UNHEALTHY, true),
                        tuple("sidecar", Container.NetworkMode.SHARED, Health.PAUSED, true),
                        tuple("job", Container.NetworkMode.OWN, Health.HEALTHY, false));
        assertThat(containers)
                .filteredOn(container -> container.id().equals("c1"))
                .singleElement()
                .satisfies(web -> {
                    assertThat(web.sandbox().pid()).isEqualTo(4321);
                    assertThat(web.sandbox().hostsFile()).isEqualTo("/var/lib/docker/containers/c1/hosts");
                    assertThat(web.startedAt()).isEqualTo(SINCE);
                    assertThat(web.labels()).isEqualTo(Map.of("netmoor.links", "db:database"));
                    assertThat(web.imageLabels()).isEqualTo(Map.of("vendor", "Zoë \"&\" Co\n"));
                    assertThat(web.environment()).isEqualTo(Map.of("SHARED", "a=b"));
                    assertThat(web.exposed())
                            .map(Ports::protocol)
                            .containsExactlyInAnyOrder(Protocol.TCP, Protocol.UDP, Protocol.SCTP);
                    assertThat(web.endpoints().get(0).addresses())
                            .containsExactly(IpAddress.parse("172.17.0.2"), IpAddress.parse("fd00::2"));
                });
    }

    @Test
    void theNetworksAreRead() {
        List<Network> networks = read().intent().docker().networks();

        assertThat(networks).hasSize(8).extracting(Network::gatewayModes).containsOnly(GatewayModes.NAT);
        assertThat(networks)
                .filteredOn(network -> network.driverConfig() != null)
                .extracting(
                        Network::name,
                        network -> network.driverConfig().type(),
                        network ->
                                network.span() == null ? null : network.span().encapsulation())
                .containsExactlyInAnyOrder(
                        tuple("flat", DriverConfig.Type.BRIDGE, ClusterSpan.Encapsulation.HOST_GW),
                        tuple("mesh", DriverConfig.Type.OVERLAY, ClusterSpan.Encapsulation.VXLAN),
                        tuple("tunnel", DriverConfig.Type.ROUTED, ClusterSpan.Encapsulation.IPIP),
                        tuple("secure", DriverConfig.Type.ROUTED, ClusterSpan.Encapsulation.WIREGUARD),
                        tuple("grid", DriverConfig.Type.ROUTED, ClusterSpan.Encapsulation.BGP),
                        tuple("office", DriverConfig.Type.MACVLAN, null),
                        tuple("lab", DriverConfig.Type.IPVLAN, null));
    }

    @Test
    void theDriverStateIsRead() {
        DriverState driverState = read().intent().driverState();

        assertThat(driverState.networks())
                .filteredOn(DriverState.DriverNetwork::deleted)
                .map(entry -> entry.network().name())
                .containsExactly("lab");
        assertThat(driverState.pendingAllocations())
                .containsExactly(new DriverState.PendingAllocation(Cidr.parse("10.109.0.0/24"), SINCE));
        assertThat(driverState.stickyAddresses())
                .containsExactly(new DriverState.StickyAddress("web", IpAddress.parse("10.41.1.13")));
        assertThat(driverState.endpoints())
                .map(driverEndpoint -> driverEndpoint.endpoint().stage())
                .containsExactly(
                        Endpoint.Stage.CREATED,
                        Endpoint.Stage.OFFERED,
                        Endpoint.Stage.TAKEN,
                        Endpoint.Stage.PRESENT,
                        Endpoint.Stage.LEAVING,
                        Endpoint.Stage.GONE,
                        Endpoint.Stage.REMOTE);
        assertThat(driverState.endpoints().get(2).delegatedRoutes())
                .map(Route::type)
                .containsExactly(
                        Route.Type.UNICAST,
                        Route.Type.ONLINK,
                        Route.Type.BLACKHOLE,
                        Route.Type.UNREACHABLE,
                        Route.Type.PROHIBIT,
                        Route.Type.OTHER);
    }

    @Test
    void theInputsThatOnlyTheStoreHasAreRead() {
        StoreContents contents = read();
        StoredInputs inputs = contents.intent();

        assertThat(inputs.bootId()).isEqualTo("boot-1");
        assertThat(inputs.policy())
                .isEqualTo(new PolicyText(
                        "/etc/netmoor/policy.yaml", "version: 1\n", Map.of("upstreams.tmpl", "{{ containers }}")));
        assertThat(inputs.liveChanges())
                .hasSize(15)
                .startsWith(new LiveChange("job", Key.LINKS, "db:database", true))
                .contains(new LiveChange("job", Key.FLOATING_IP, "192.0.2.50 dev eth0", false));
        assertThat(inputs.leases())
                .hasSize(3)
                .contains(new Lease("web", Key.PUBLISH, "5000-5009/udp", PortRange.parse("32768-32777"), "c1"));
        assertThat(inputs.cluster().identity()).isEqualTo("identity-a");
        assertThat(inputs.cluster().records()).hasSize(17).containsValue(new ClusterRecord.NodeDown("b", SINCE));
    }

    @Test
    void theOriginalsAreFoundUnderTheNamesThatAreComputedToday() {
        StoreContents contents = read();
        Sandbox web = contents.intent().docker().sandboxes().stream()
                .filter(sandbox -> sandbox.id().equals("c1"))
                .findFirst()
                .orElseThrow();

        assertThat(contents.all())
                .containsEntry(Kind.FILE + " /srv/nginx.conf", "b2xkCg==")
                .containsEntry(Kind.HOST_HOSTS_BLOCK + " /etc/hosts", "")
                .containsEntry(Originals.prefixOf(web) + "sysctl ipv4.conf.all.route_localnet", "0");
        assertThat(List.of(
                        DeviceOption.Option.ROUTE_LOCALNET,
                        DeviceOption.Option.NF_CALL_IPTABLES,
                        DeviceOption.Option.NF_CALL_IP6TABLES,
                        DeviceOption.Option.HAIRPIN))
                .allSatisfy(option ->
                        assertThat(contents.all()).containsEntry(new DeviceOption("docker0", option, true).key(), "0"));
    }

    private StoreContents read() {
        try (Store store = SqliteStore.open(directory)) {
            assertThat(store.damagedPredecessor()).isEmpty();
            return new StoreContents(store.intent(), store.all());
        }
    }
}
