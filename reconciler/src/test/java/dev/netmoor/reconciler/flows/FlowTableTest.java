package dev.netmoor.reconciler.flows;

import static dev.netmoor.reconciler.flows.Flows.START;
import static dev.netmoor.reconciler.flows.Flows.container;
import static dev.netmoor.reconciler.flows.Flows.flow;
import static dev.netmoor.reconciler.flows.Flows.internet;
import static dev.netmoor.reconciler.flows.Flows.outside;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FlowTableTest {
    private static final FlowEnd WEB = container("web", "nginx");
    private static final FlowEnd DB = container("db", "postgres");
    private static final SeenFlow RARE = flow(container("backup", "restic"), DB, 5432, 0);

    private final FlowTable table = new FlowTable();

    @Test
    void aContainerKeepsItsTotalAtAnotherAddress() {
        FlowEnd moved =
                new FlowEnd(FlowEnd.Type.CONTAINER, "web", null, null, "nginx:2", IpAddress.parse("fd00::9"), false);
        table.add(flow(WEB, DB, 5432, 0));
        table.add(flow(moved, DB, 5432, 60));

        assertThat(table.all())
                .singleElement()
                .returns(2L, SeenFlow::count)
                .returns(moved, SeenFlow::client)
                .returns(START, SeenFlow::firstSeen)
                .returns(START.plusSeconds(60), SeenFlow::lastSeen);
    }

    @Test
    void aFloodOfClientsIsMergedAndLeavesRoomForOtherFlows() {
        table.add(RARE);
        IntStream.range(0, 100_000).forEach(number -> table.add(flow(internet(number), WEB, 443, 1)));
        List<SeenFlow> later = List.of(flow(outside("10.0.0.7"), WEB, 443, 2), flow(internet(7), WEB, 22, 2));
        later.forEach(table::add);

        assertThat(table.all())
                .hasSize(FlowTable.MAX_OUTSIDE_PEERS + 4)
                .contains(RARE)
                .containsAll(later)
                .filteredOn(flow -> flow.client().several())
                .singleElement()
                .returns("@internet", flow -> flow.client().name())
                .returns(100_000L - FlowTable.MAX_OUTSIDE_PEERS, SeenFlow::count);
    }

    @Test
    void aPortScanIsMergedAndHidesNoOtherClient() {
        IntStream.rangeClosed(1, 65_535).forEach(port -> table.add(flow(WEB, DB, port, 0)));
        table.add(RARE);

        assertThat(table.all())
                .hasSize(FlowTable.MAX_PORTS + 2)
                .contains(RARE)
                .filteredOn(flow -> flow.port().standsForSeveral())
                .singleElement()
                .returns(65_535L - FlowTable.MAX_PORTS, SeenFlow::count);
    }

    @Test
    void aScanOfManyAddressesAndPortsStaysWithinItsGroupAndLosesNoCount() {
        table.add(RARE);
        IntStream.range(0, 200_000).forEach(number -> table.add(flow(WEB, internet(number / 70), 1 + number % 997, 1)));

        assertThat(table.all()).contains(RARE).hasSizeLessThan(FlowTable.MAX_IN_GROUP + FlowTable.MAX_PORTS + 3);
        assertThat(table.all().stream().mapToLong(SeenFlow::count).sum()).isEqualTo(200_001);
    }

    @Test
    void aScanOfAllNeighborsAndUnusedAddressesKeepsTheScannersOwnFlow() {
        SeenFlow real = flow(WEB, DB, 5432, 0);
        table.add(real);
        for (int server = 0; server < 500; server++) {
            for (int port = 1; port <= 100; port++) {
                table.add(flow(WEB, container("app" + server, "app"), port, 1));
                table.add(flow(
                        WEB, FlowEnd.at(FlowEnd.Type.CONTAINER, internet(server).address()), port, 1));
            }
        }

        assertThat(table.all()).contains(real).hasSizeLessThan(FlowTable.MAX_FLOWS / 2);
    }

    @Test
    void jobsWithEverNewNamesPushOutOnlyTheOldestOfTheirOwnImage() {
        table.add(RARE);
        int jobs = FlowTable.MAX_FLOWS * 2;
        IntStream.range(0, jobs).forEach(job -> table.add(flow(container("job" + job, "cron"), DB, 5432, job)));

        assertThat(table.size()).isEqualTo(FlowTable.MAX_FLOWS);
        assertThat(table.all())
                .map(flow -> flow.client().name())
                .contains("backup", "job" + (jobs - 1))
                .doesNotContain("job0");
        assertThat(table.takeChanges().removed()).isEmpty();
    }

    @Test
    void anExpiredFlowIsDeletedAndFreesItsQuota() {
        IntStream.range(0, FlowTable.MAX_OUTSIDE_PEERS)
                .forEach(number -> table.add(flow(internet(number), WEB, 443, 0)));
        SeenFlow recent = flow(WEB, DB, 5432, 2);
        table.add(recent);
        table.takeChanges();

        table.expire(START.plus(FlowTable.RETENTION).plusSeconds(1));
        SeenFlow next = flow(internet(999), WEB, 443, 3);
        table.add(next);

        assertThat(table.all()).containsExactlyInAnyOrder(recent, next);
        FlowTable.Changes changes = table.takeChanges();
        assertThat(changes.changed()).containsExactly(next);
        assertThat(changes.removed()).hasSize(FlowTable.MAX_OUTSIDE_PEERS);
    }
}
