package dev.netmoor.reconciler.cloud.aws;

import com.google.common.base.Strings;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.cloud.Cloud;
import dev.netmoor.reconciler.cloud.CloudException;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.services.ec2.Ec2Client;
import software.amazon.awssdk.services.ec2.model.Filter;
import software.amazon.awssdk.services.ec2.model.NetworkInterface;
import software.amazon.awssdk.services.ec2.model.Route;
import software.amazon.awssdk.services.ec2.model.RouteState;
import software.amazon.awssdk.services.ec2.model.RouteTable;

/** EC2's API, with the SDK's own settings for credentials, region and endpoint. The SDK repeats a throttled request with backoff. */
public final class AwsCloud implements Cloud {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int TABLES_OF_A_PAGE = 100;

    private final Ec2Client ec2;
    private final EtcdSyncer etcd;
    private final Map<IpAddress, String> foundInterfaces = new HashMap<>();

    private AwsCloud(Ec2Client ec2, EtcdSyncer etcd) {
        this.ec2 = ec2;
        this.etcd = etcd;
    }

    public static Cloud open(EtcdSyncer etcd) {
        return new AwsCloud(
                AwsErrors.during(
                        "DescribeNetworkInterfaces",
                        () -> Ec2Client.builder()
                                .httpClientBuilder(
                                        UrlConnectionHttpClient.builder().socketTimeout(PATIENCE.dividedBy(4)))
                                .overrideConfiguration(settings -> settings.apiCallTimeout(PATIENCE))
                                .build()),
                etcd);
    }

    @Override
    public CloudState read(Inventory inventory) {
        VpcQuery query = VpcQuery.of(inventory).orElseThrow();
        String id = Objects.requireNonNullElseGet(
                query.settings().networkInterface(),
                () -> foundInterfaces.computeIfAbsent(query.address(), InstanceMetadata::interfaceWith));
        NetworkInterface own = AwsErrors.during(
                        "DescribeNetworkInterfaces",
                        () -> ec2.describeNetworkInterfaces(request -> request.networkInterfaceIds(id)))
                .networkInterfaces()
                .stream()
                .filter(found -> found.privateIpAddresses().stream()
                        .anyMatch(each ->
                                each.privateIpAddress().equals(query.address().toString())))
                .findFirst()
                .orElseThrow(() -> new CloudException(
                        ProblemCode.CLOUD_REFUSED,
                        "the network interface " + id + " does not have this node's address " + query.address(),
                        "correct interface or address under cluster"));
        Map<String, VpcState.Table> tables = AwsErrors.during(
                "DescribeRouteTables",
                () -> ec2
                        .describeRouteTablesPaginator(request -> request.maxResults(TABLES_OF_A_PAGE)
                                .filters(Filter.builder()
                                        .name("vpc-id")
                                        .values(own.vpcId())
                                        .build()))
                        .routeTables()
                        .stream()
                        .collect(Collectors.toMap(
                                RouteTable::routeTableId, AwsCloud::tableOf, (first, again) -> again)));
        return new VpcState(query, own.vpcId(), id, !Boolean.FALSE.equals(own.sourceDestCheck()), tables);
    }

    private static VpcState.Table tableOf(RouteTable table) {
        return new VpcState.Table(
                table.associations().stream().anyMatch(association -> !Strings.isNullOrEmpty(association.gatewayId())),
                table.routes().stream()
                        .filter(route -> !Strings.isNullOrEmpty(route.destinationCidrBlock()))
                        .map(route -> new VpcState.Route(
                                Cidr.parse(route.destinationCidrBlock()),
                                targetOf(route),
                                route.state() == RouteState.BLACKHOLE))
                        .toList());
    }

    private static String targetOf(Route route) {
        return Stream.of(
                        route.networkInterfaceId(),
                        route.gatewayId(),
                        route.natGatewayId(),
                        route.transitGatewayId(),
                        route.vpcPeeringConnectionId(),
                        route.instanceId())
                .filter(id -> !Strings.isNullOrEmpty(id))
                .findFirst()
                .orElse("another target");
    }

    @Override
    public void apply(CloudAction action) {
        if (action instanceof VpcAction.PutRoute put) {
            put(put);
        } else if (action instanceof VpcAction.RemoveRoute removal) {
            remove(removal);
        } else if (action instanceof VpcAction.TurnOffSourceCheck check) {
            AwsErrors.during(
                    "ModifyNetworkInterfaceAttribute",
                    () -> ec2.modifyNetworkInterfaceAttribute(
                            request -> request.networkInterfaceId(check.networkInterface())
                                    .sourceDestCheck(attribute -> attribute.value(false))));
        }
    }

    /** In both orders, a crash leaves a route that is marked or that leads to this host. */
    private void put(VpcAction.PutRoute put) {
        ClusterRecord.VpcRoute route = put.wanted();
        if (put.present() == null) {
            swapMark(route.key(), put.mark(), route);
            AwsErrors.during(
                    "CreateRoute",
                    route.table(),
                    () -> ec2.createRoute(request -> request.routeTableId(route.table())
                            .destinationCidrBlock(route.block().toString())
                            .networkInterfaceId(route.networkInterface())));
        } else {
            AwsErrors.during(
                    "ReplaceRoute",
                    route.table(),
                    () -> ec2.replaceRoute(request -> request.routeTableId(route.table())
                            .destinationCidrBlock(route.block().toString())
                            .networkInterfaceId(route.networkInterface())));
            swapMark(route.key(), put.mark(), route);
        }
    }

    private void remove(VpcAction.RemoveRoute removal) {
        ClusterRecord.VpcRoute mark = removal.mark();
        if (removal.hasRoute()) {
            AwsErrors.during(
                    "DeleteRoute",
                    mark.table(),
                    () -> ec2.deleteRoute(request -> request.routeTableId(mark.table())
                            .destinationCidrBlock(mark.block().toString())));
        }
        swapMark(mark.key(), mark, null);
    }

    private void swapMark(String key, ClusterRecord.@Nullable VpcRoute before, ClusterRecord.@Nullable VpcRoute after) {
        try {
            boolean isWritten = Objects.equals(before, after)
                    || etcd.withConnection(connection -> connection.swap(key, before, after, null)
                            || Objects.equals(connection.records().get(key), after));
            if (!isWritten && after != null) {
                throw new CloudException(
                        ProblemCode.CLOUD_CONFLICT,
                        "another node has changed the key " + key + " in etcd",
                        "if that lasts, check that no two hosts have one name");
            }
        } catch (BadInputException failure) {
            throw new CloudException(
                    ProblemCode.ETCD_UNAVAILABLE,
                    "cannot mark a route as netmoor's: " + failure.reason(),
                    failure.cure());
        }
    }

    @Override
    public void close() {
        ec2.close();
    }
}
