package dev.netmoor.actuators;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Lets a test class run only in the private namespaces that src/test/bin/java creates. Before each class, it checks
 * that only the loopback device exists, so a class must remove the devices that it adds.
 */
public final class PrivateNamespaces implements BeforeAllCallback {
    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        assertThat(System.getenv("NETMOOR_OUTER_NETWORK"))
                .as("the namespace outside these tests; run them as root with mvn verify")
                .isNotNull()
                .isNotEqualTo(
                        Files.readSymbolicLink(Path.of("/proc/self/ns/net")).toString());
        assertThat(Shell.json("ip -j link").findValuesAsText("ifname")).containsExactly("lo");
        Shell.run("ip link set lo up");
    }
}
