package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands for the nodes of any cluster, whoever runs its etcd. */
final class NodeCommands {
    private NodeCommands() {}

    @Command(
            name = "remove-node",
            description = "Remove a dead host from the cluster, and free its subnets and addresses.",
            footer = "  netmoor remove-node host-c")
    static final class RemoveNode extends Subcommand {
        @Parameters(paramLabel = "NODE", description = "The node's name, as netmoor status shows it.")
        private String node = "";

        @Override
        public Integer call() {
            options.daemon().post("/v1/nodes/" + URLEncoder.encode(node, UTF_8) + "/remove", Map.of());
            return Exit.YES;
        }
    }

    @Command(
            name = "rotate-key",
            description = "Give this host a new WireGuard key, and print the public key.",
            footer = "  netmoor rotate-key")
    static final class RotateKey extends Subcommand {
        @Override
        public Integer call() {
            print(options.daemon().post("/v1/rotate-key", Map.of(), String.class));
            return Exit.YES;
        }
    }
}
