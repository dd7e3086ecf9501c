package dev.netmoor.store;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyText;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Sample contents in which every field of every stored record has a value. */
final class Samples {
    static final LiveChange PUBLISHED = new LiveChange("web", Key.PUBLISH, "9090:90/tcp", false);
    static final Map<String, String> ORIGINALS = Map.of("docker0/route_localnet", "0");

    private static final Network BRIDGE = new Network(
            "n1",
            "bridge",
            "bridge",
            "docker0",
            false,
            true,
            List.of(Family.IPV4),
            List.of(new Network.Subnet(Cidr.parse("172.17.0.0/16"), IpAddress.parse("172.17.0.1"))),
            new DriverConfig(
                    DriverConfig.Type.IPVLAN,
                    "eth0.20",
                    true,
                    1400,
                    List.of(IpAddress.parse("172.17.0.250")),
                    List.of(Cidr.parse("172.17.1.0/24")),
                    List.of(Cidr.parse("172.17.1.8/29")),
                    true,
                    "lan",
                    new ClusterSpan(
                            ClusterSpan.Encapsulation.VXLAN, List.of(Cidr.parse("172.16.0.0/12")), 16, true, true)),
            new GatewayModes(GatewayModes.Mode.NAT_UNPROTECTED, GatewayModes.Mode.ROUTED, List.of("eth1"), true));

    private static final Container WEB = new Container(
            "c1",
            "web",
            "nginx:1",
            new Sandbox(
                    "c1",
                    4321,
                    "/var/lib/docker/containers/c1/hosts",
                    "/var/lib/docker/containers/c1/resolv.conf",
                    true,
                    true,
                    List.of(IpAddress.parse("192.0.2.53"))),
            Instant.parse("2026-01-02T03:04:05.123456789Z"),
            Container.NetworkMode.OWN,
            "vpn",
            Map.of("netmoor.links", "db:database"),
            Map.of("vendor", "Zoë \"&\" Co\n"),
            Map.of("SHARED", "a=b"),
            List.of(Ports.parse("80/tcp"), Ports.parse("5000-5009/udp")),
            List.of(new Endpoint(
                    "n1",
                    Mac.parse("02:42:ac:11:00:02"),
                    List.of(IpAddress.parse("172.17.0.2"), IpAddress.parse("fd00::2")),
                    List.of("www"),
                    "e1",
                    "lan0",
                    Endpoint.Stage.TAKEN)),
            List.of(new Container.DockerPort(new Binding(IpAddress.parse("0.0.0.0"), Ports.parse("8443/tcp")), 443)),
            Map.of("cache", "redis"),
            Health.HEALTHY,
            List.of("8443:443/tcp"),
            "www1",
            List.of("bridge"));

    private static final DriverState DRIVER_STATE = new DriverState(
            List.of(new DriverState.DriverNetwork(BRIDGE, true, WEB.startedAt())),
            List.of(new DriverState.PendingAllocation(Cidr.parse("10.109.0.0/24"), WEB.startedAt())),
            List.of(new DriverState.DriverEndpoint(
                    WEB.endpoints().get(0),
                    WEB,
                    List.of(Route.via(Cidr.parse("10.8.0.0/24"), IpAddress.parse("172.17.0.9"), "eth0")),
                    WEB.startedAt())),
            List.of(new DriverState.StickyAddress("web", IpAddress.parse("172.17.0.2"))),
            NeutronState.EMPTY);
    private static final NeutronState NEUTRON = new NeutronState(
            List.of(new NeutronState.NeutronNetwork("private", "net-1", BRIDGE.subnets(), 1450)),
            List.of(new NeutronState.Claim(
                    "netmoor-1",
                    "net-1",
                    IpAddress.parse("172.17.0.2"),
                    WEB.startedAt(),
                    new NeutronState.Port("port-1", Mac.parse("fa:16:3e:00:00:01"), IpAddress.parse("172.17.0.2")))));
    static final List<ClusterRecord> CLUSTER_RECORDS = List.of(
            new ClusterRecord.Node("a", "identity-a", List.of(IpAddress.parse("192.0.2.11")), "key-a"),
            new ClusterRecord.NodeAlive("a"),
            new ClusterRecord.NodeDown("b", WEB.startedAt()),
            new ClusterRecord.Definition("lan", "across vxlan, 172.16.0.0/12 in /16"),
            new ClusterRecord.Block("lan", Cidr.parse("172.17.0.0/16"), "a"),
            new ClusterRecord.AddressClaim(IpAddress.parse("172.17.0.2"), "lan", "a", "web", true, true, "public"),
            new ClusterRecord.RemoteContainer("a", WEB, "site"),
            new ClusterRecord.Standby(IpAddress.parse("192.0.2.50"), "b"),
            new ClusterRecord.SharedNetwork("lan", "a", true, Map.of("across", "vxlan")),
            new ClusterRecord.Unreachable("a", List.of("b")),
            new ClusterRecord.VpcRoute("vpc-1", "rtb-1", "lan", Cidr.parse("172.17.0.0/16"), "eni-1", "a"));

    static final StoredInputs INPUTS = inputsWith(CLUSTER_RECORDS, NEUTRON);
    static final StoreContents CONTENTS = new StoreContents(INPUTS, ORIGINALS);

    /** Format 3 added Neutron and the last four kinds of record. */
    static final StoreContents CONTENTS_BEFORE_FORMAT_3 =
            new StoreContents(inputsWith(CLUSTER_RECORDS.subList(0, 7), NeutronState.EMPTY), ORIGINALS);

    private Samples() {}

    private static StoredInputs inputsWith(List<ClusterRecord> records, NeutronState neutron) {
        return new StoredInputs(
                "boot-1",
                new DockerState("28.5.2", List.of(WEB), List.of(BRIDGE)),
                new PolicyText(
                        "/etc/netmoor/policy.yaml", "version: 1\n", Map.of("upstreams.tmpl", "{{ containers }}")),
                List.of(PUBLISHED, new LiveChange("web", Key.LINKS, "db:database", true)),
                List.of(new Lease("web", Key.PUBLISH, "9090:90/tcp", PortRange.of(9090), "c1")),
                DRIVER_STATE.with(neutron),
                new ClusterState("identity-a", "key-a", false, Maps.uniqueIndex(records, ClusterRecord::key)));
    }

    static void writeTo(Path directory) {
        try (Store store = SqliteStore.open(directory)) {
            store.save(INPUTS);
            ORIGINALS.forEach(store::remember);
        }
    }
}
