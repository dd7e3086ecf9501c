package dev.netmoor.reconciler.cloud.aws;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VpcPlannerTest {
    private static final IpAddress ADDRESS = IpAddress.parse("192.0.2.11");
    private static final Cidr OWN = Cidr.parse("10.42.0.0/24");
    private static final Cidr GONE = Cidr.parse("10.42.7.0/24");

    /** A route's target that starts with "!" is a blackhole. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        true  |         |          | add
        true  | eni-own | eni-own  |
        true  |         | eni-own  | replace
        true  | eni-old | eni-old  | replace
        true  | eni-own | !eni-old | replace
        true  |         | !eni-old | cloud-conflict
        true  | eni-own | nat-1    | cloud-conflict
        false |         |          |
        false | eni-own |          | add
        """)
    void theOwnBlockGetsItsRouteUnlessAnotherHasIt(boolean etcdAnswers, String marked, String target, String expected) {
        assertThat(plan(
                        etcdAnswers,
                        marked == null ? List.of() : List.of(mark("vpc-1", OWN, marked)),
                        routes(OWN, target)))
                .isEqualTo(Strings.nullToEmpty(expected));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        true  | vpc-1 | eni-gone  | remove
        true  | vpc-1 | !eni-gone | remove
        true  | vpc-1 | nat-1     | unmark
        true  | vpc-1 |           | unmark
        true  | vpc-2 |           |
        false | vpc-1 | eni-gone  |
        """)
    void aBlockWithoutOwnerLosesOnlyItsMarkedRoute(boolean etcdAnswers, String vpc, String target, String expected) {
        var marks = List.of(mark("vpc-1", OWN, "eni-own"), mark(vpc, GONE, "eni-gone"));
        var routes = Stream.concat(routes(OWN, "eni-own").stream(), routes(GONE, target).stream())
                .toList();

        assertThat(plan(etcdAnswers, marks, routes)).isEqualTo(Strings.nullToEmpty(expected));
    }

    @Test
    void aNarrowerRouteIsReportedAndAWiderOneIsNot() {
        assertThat(plan(true, List.of(), routes(Cidr.parse("10.42.0.128/25"), "nat-1")))
                .isEqualTo("add cloud-conflict");
        assertThat(plan(true, List.of(), routes(Cidr.parse("10.0.0.0/8"), "nat-1")))
                .isEqualTo("add");
    }

    private static ClusterRecord mark(String vpc, Cidr block, String networkInterface) {
        return new ClusterRecord.VpcRoute(vpc, "rtb-1", "cloud", block, networkInterface, "a");
    }

    private static List<VpcState.Route> routes(Cidr destination, String target) {
        return target == null
                ? List.of()
                : List.of(new VpcState.Route(destination, target.replace("!", ""), target.startsWith("!")));
    }

    private static String plan(boolean etcdAnswers, List<ClusterRecord> marks, List<VpcState.Route> routes) {
        var records = Iterables.concat(
                marks,
                List.of(
                        new ClusterRecord.Node("a", "identity", List.of(ADDRESS), ""),
                        new ClusterRecord.Definition("cloud", "across aws-vpc, 10.42.0.0/16 in /24"),
                        new ClusterRecord.Block("cloud", OWN, "a")));
        var inventory = new Inventory(
                DockerState.EMPTY,
                new HostFacts(
                        List.of(new Address("eth0", ADDRESS, 24)),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of()),
                PolicyParser.parse(new PolicyText("policy.yaml", """
                    version: 1
                    cluster: {etcd: 'http://127.0.0.1:2379', node: a}
                    networks: {cloud: {subnets: 10.42.0.0/16, across: aws-vpc}}
                    """)),
                List.of(),
                List.of(),
                DriverState.EMPTY,
                new ClusterState("identity", "", etcdAnswers, Maps.uniqueIndex(records, ClusterRecord::key)));
        var tables =
                Map.of("rtb-1", new VpcState.Table(false, routes), "rtb-edge", new VpcState.Table(true, List.of()));
        var plan = new VpcState(VpcQuery.of(inventory).orElseThrow(), "vpc-1", "eni-own", false, tables)
                .plan(inventory, Policies.evaluate(inventory));
        return Stream.concat(
                        plan.actions().stream()
                                .map(action -> action instanceof VpcAction.RemoveRoute removal && !removal.hasRoute()
                                        ? "unmark"
                                        : action.action()),
                        plan.problems().stream().map(Problem::code))
                .map(Object::toString)
                .collect(Collectors.joining(" "));
    }
}
