package dev.netmoor.it.cluster;

import com.google.common.collect.ObjectArrays;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.LabCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A VPC with two route tables in moto's server, on a {@link LabCluster}'s LAN. See the lab's program {@code vpc}. */
final class LabVpc {
    private static final String LOOPBACK = "http://127.0.0.1:4566";

    private final LabCluster fleet;
    private final Map<Host, String> interfaces = new HashMap<>();
    private final Map<Host, Path> faults = new HashMap<>();
    private final List<String> tables;

    LabVpc(LabCluster fleet) {
        this.fleet = fleet;
        fleet.lan()
                .spawn(
                        "moto",
                        "sh",
                        "-c",
                        "exec chroot $LAB_CACHE/moto /usr/bin/python3 -B -m moto.server --host 192.0.2.2 --port 5000");
        Eventually.await("moto answers")
                .atMost(Duration.ofMinutes(2))
                .until(() -> fleet.lan().attempt("vpc", "call", "DescribeVpcs").exitCode() == 0);
        var vpc = idIn(call("CreateVpc", "CidrBlock=192.0.2.0/24"), "vpcId");
        var subnet = idIn(call("CreateSubnet", "VpcId=" + vpc, "CidrBlock=192.0.2.0/24"), "subnetId");
        tables = List.of(
                idIn(call("DescribeRouteTables", "Filter.1.Name=vpc-id", "Filter.1.Value.1=" + vpc), "routeTableId"),
                idIn(call("CreateRouteTable", "VpcId=" + vpc), "routeTableId"));
        for (var host : fleet.hosts()) {
            interfaces.put(
                    host,
                    idIn(
                            call("CreateNetworkInterface", "SubnetId=" + subnet, "PrivateIpAddress=" + host.address()),
                            "networkInterfaceId"));
            faults.put(host, host.newDirectory().resolve("fault"));
            host.spawn("endpoint", "vpc", "endpoint", interfaceOf(host), host.address(), faults.get(host));
        }
        fleet.lan().spawn("router", "vpc", "router");
    }

    /** The SDK gets the region and the credentials from the instance metadata. */
    void startDaemon(Host host, String policy, String javaOptions) {
        host.netmoor().writePolicy(fleet.policyOf(fleet.nameOf(host), policy));
        host.netmoor()
                .startUnder(
                        "env",
                        "AWS_ENDPOINT_URL=" + LOOPBACK,
                        "AWS_EC2_METADATA_SERVICE_ENDPOINT=" + LOOPBACK,
                        "AWS_CONFIG_FILE=/dev/null",
                        "AWS_SHARED_CREDENTIALS_FILE=/dev/null",
                        "sh",
                        "-c",
                        "NETMOOR_JAVA_OPTS=\"$NETMOOR_JAVA_OPTS $0\" exec \"$@\"",
                        javaOptions);
    }

    String interfaceOf(Host host) {
        return interfaces.get(host);
    }

    List<String> tables() {
        return tables;
    }

    /** Returns the interface of each route in the table that has one, by the route's destination. */
    Map<String, String> routesIn(String table) {
        return Pattern.compile(
                        "<destinationCidrBlock>([^<]+)(?:(?!</item>).)*?<networkInterfaceId>([^<]+)", Pattern.DOTALL)
                .matcher(call("DescribeRouteTables", "RouteTableId.1=" + table))
                .results()
                .collect(Collectors.toMap(route -> route.group(1), route -> route.group(2)));
    }

    void changeRoute(String action, String table, String block, Host target) {
        call(
                action,
                "RouteTableId=" + table,
                "DestinationCidrBlock=" + block,
                "NetworkInterfaceId=" + interfaceOf(target));
    }

    /** An empty fault ends the last one. */
    void cause(Host host, String fault) throws IOException {
        Files.writeString(faults.get(host), fault);
    }

    List<String> requestsOf(Host host) throws IOException {
        return Files.readAllLines(Path.of(faults.get(host) + ".log"));
    }

    private String call(Object... words) {
        return fleet.lan().exec(ObjectArrays.concat(new Object[] {"vpc", "call"}, words, Object.class));
    }

    private static String idIn(String reply, String element) {
        return Pattern.compile("<" + element + ">([^<]+)")
                .matcher(reply)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
