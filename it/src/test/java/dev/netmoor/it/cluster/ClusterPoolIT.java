package dev.netmoor.it.cluster;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.LabCluster;
import java.util.HashMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("long")
@ExtendWith(ClusterExtension.class)
class ClusterPoolIT {
    @Test
    void nodesShareAPoolAndAnAddressFollowsItsName(LabCluster fleet) {
        fleet.launch("floating-ips: {public: [192.0.2.48/30]}\n");
        // The daemons see their containers at the same moment, and so all choose the first address.
        fleet.hosts().forEach(host -> host.netmoor().daemon().signal("STOP"));
        var containers = fleet.hosts().stream()
                .map(host -> pooled(host, "web-" + fleet.nameOf(host)))
                .toList();
        fleet.hosts().forEach(host -> host.netmoor().daemon().signal("CONT"));
        fleet.awaitAgreement(fleet.hosts());

        var addresses = new HashMap<String, Ip>();
        eventually(() -> {
            fleet.a()
                    .netmoor()
                    .run("floats", "--format=json")
                    .json()
                    .path("addresses")
                    .forEach(each -> addresses.put(
                            each.path("container").asText(),
                            Ip.of(each.path("address").asText())));
            assertThat(addresses.values()).hasSize(3).doesNotHaveDuplicates();
        });
        addresses.forEach((name, address) ->
                assertThat(fleet.lan().connect(address, 80).name()).isEqualTo(name));
        assertThat(containers.get(1).linkVariables()).containsEntry("NETMOOR_NODE", "b");

        var moving = addresses.get("web-a");
        containers.get(0).remove();
        pooled(fleet.b(), "fourth");
        fleet.awaitAgreement(fleet.hosts());
        pooled(fleet.b(), "fifth");
        assertThat(fleet.b()
                        .netmoor()
                        .awaitProblem("pool-exhausted")
                        .path("container")
                        .asText())
                .isEqualTo("fifth");
        assertThat(fleet.b().netmoor().run("unfloat", "web-a", "@public").err()).contains("the node a keeps");

        var moved = pooled(fleet.c(), "web-a");
        eventually(() -> assertThat(fleet.lan().connect(moving, 80).name()).isEqualTo("web-a"));
        assertThat(fleet.a().exec("ip", "address")).doesNotContain(moving + "/");

        moved.remove();
        fleet.c().netmoor().run("unfloat", "web-a", "@public").orFail();
        eventually(() -> assertThat(fleet.lan().connect(moving, 80).name()).isEqualTo("fifth"));
    }

    private static Container pooled(Host host, String name) {
        return host.run(name)
                .label("netmoor.floating-ip", "@public")
                .serving(80)
                .start();
    }
}
