package dev.netmoor.reconciler.cloud.neutron;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSetMultimap;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.settings.PolicyFile;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class NeutronPlannerTest {
    private static final String ID = "0a1b2c3d-4e5f-0000-0000-000000000001";
    private static final NeutronState.Port FACTS =
            new NeutronState.Port(ID, Mac.parse("fa:16:3e:00:00:01"), IpAddress.parse("10.50.0.7"));
    private static final NeutronState.Claim CLAIM = new NeutronState.Claim("claim", "net", null, Instant.EPOCH, null);

    @Test
    void aClaimWithoutAPortGetsOneAndOnlyOne() {
        assertThat(actions(List.of(CLAIM), List.of(), Set.of())).containsExactly("add port claim");
        assertThat(actions(List.of(CLAIM), List.of(port(ID)), Set.of())).isEmpty();
    }

    @Test
    void aPortWithoutAClaimIsDeletedAndUnplugged() {
        assertThat(actions(List.of(), List.of(port(ID)), Set.of("tap0a1b2c3d-4e")))
                .containsExactly("remove port " + ID, "remove tap0a1b2c3d-4e in Open vSwitch");
    }

    @Test
    void theSecondPortOfARepeatedRequestIsDeleted() {
        assertThat(actions(List.of(CLAIM.with(FACTS)), List.of(port("twin"), port(ID)), Set.of()))
                .containsExactly("remove port twin");
    }

    @Test
    void aPortThatSomeoneDeletedIsNotMadeAgainWithAnotherAddress() {
        assertThat(actions(List.of(CLAIM.with(FACTS)), List.of(), Set.of())).isEmpty();
    }

    private static NeutronView.Port port(String id) {
        return new NeutronView.Port(
                id,
                "claim",
                "net",
                FACTS,
                false,
                true,
                false,
                Set.of(),
                new NeutronView.Binding("", "unbound", "", false));
    }

    private static List<String> actions(
            List<NeutronState.Claim> claims, List<NeutronView.Port> ports, Set<String> plugged) {
        var inventory = new Inventory(
                DockerState.EMPTY,
                HostFacts.NONE,
                PolicyFile.EMPTY,
                List.of(),
                List.of(),
                DriverState.EMPTY.with(new NeutronState(List.of(), claims)),
                ClusterState.NONE);
        return new NeutronView(
                        new PolicyFile.OpenStack("lab", null),
                        "host",
                        Set.of(),
                        List.of(),
                        ports,
                        ImmutableSetMultimap.of(),
                        plugged,
                        List.of())
                .plan(inventory, Desired.NOTHING).actions().stream()
                        .map(action -> action.action() + " " + action.target())
                        .toList();
    }
}
