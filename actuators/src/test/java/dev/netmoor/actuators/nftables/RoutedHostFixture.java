package dev.netmoor.actuators.nftables;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.resource.Scope;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * The base of the tests that send real packets through a host with a client and three containers. A subclass calls
 * {@link #buildHost} before all its tests.
 */
@ExtendWith(PrivateNamespaces.class)
abstract class RoutedHostFixture {
    final Nftables nftables = new Nftables();
    final NftablesActuator actuator = new NftablesActuator(nftables, Scope.HOST);
    final TestNamespace host = new TestNamespace("/proc/self/ns/net");
    final TestNamespace client = new TestNamespace("/run/netns/client");
    final TestNamespace web = new TestNamespace("/run/netns/web");
    final TestNamespace peer = new TestNamespace("/run/netns/peer");
    final TestNamespace db = new TestNamespace("/run/netns/db");

    /** Runs the script, from the test resources, that creates the devices and namespaces. */
    static void buildHost(String script) throws IOException {
        Shell.run(Resources.toString(Resources.getResource(RoutedHostFixture.class, script), UTF_8));
    }

    @AfterAll
    static void removeHost() {
        Shell.run("for device in client web peer db br0 br1; do ip link del $device; done;"
                + "nft flush ruleset; umount --recursive /run; conntrack -F");
    }

    /** JUnit calls this method after the clean-up methods of a subclass. */
    @AfterEach
    void closeHandles() {
        List.of(host, client, web, peer, db).forEach(TestNamespace::close);
        nftables.close();
    }
}
