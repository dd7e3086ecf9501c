package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.setting.Durations;
import dev.netmoor.reconciler.api.ClusterRequest;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.store.PrivateFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that make a cluster and manage its members. The daemon does their work. */
@Command(
        name = "cluster",
        description = "Make a cluster of hosts, join one, or leave it.",
        footer = {"  netmoor cluster init", "  netmoor cluster join TOKEN"},
        subcommands = {
            ClusterCommand.Init.class,
            ClusterCommand.Token.class,
            ClusterCommand.Join.class,
            ClusterCommand.Leave.class,
            ClusterCommand.BackUp.class,
            ClusterCommand.Restore.class
        })
final class ClusterCommand {
    private abstract static class Request extends Subcommand {
        String send(ClusterRequest.Verb verb, ClusterRequest request) {
            ClusterRequest.Reply reply = options.daemon().post(verb.route(), request, ClusterRequest.Reply.class);
            printError(reply.remark());
            return reply.result();
        }
    }

    private abstract static class AsNode extends Request {
        @Option(
                names = "--node",
                paramLabel = "NAME",
                description = "This host's name in the cluster. Default: its host name")
        private @Nullable String node;

        @Option(
                names = "--address",
                paramLabel = "IP",
                description =
                        "The IPv4 address at which the other hosts reach this one. Default: that of the default route's device")
        private @Nullable String address;

        String send(ClusterRequest.Verb verb, @Nullable String text, boolean server) {
            return send(verb, new ClusterRequest(node, address, text, server, false, 0, 0));
        }
    }

    @Command(
            name = "init",
            description =
                    "Make this host the first server of a new cluster, and print a token with which one other host can join.",
            footer = {"  netmoor cluster init", "  netmoor cluster init --node host-a --address 10.0.0.5"})
    static final class Init extends AsNode {
        @Override
        public Integer call() {
            print(send(ClusterRequest.Verb.INIT, null, true));
            return Exit.YES;
        }
    }

    @Command(
            name = "token",
            description = "Print a new token with which a host can join. Run it on a server.",
            footer = {"  netmoor cluster token", "  netmoor cluster token --uses 10 --expires 30m"})
    static final class Token extends Request {
        @Option(names = "--uses", paramLabel = "NUMBER", description = "How many hosts can join with it. Default: 1")
        private int uses = 1;

        @Option(
                names = "--expires",
                paramLabel = "DURATION",
                description = "How long it lasts, like 90s, 30m or 7d. Default: 24h")
        private @Nullable String expires;

        @Override
        public Integer call() {
            Duration lifetime = expires == null ? ClusterRequest.USUAL_LIFETIME : Durations.parse(expires);
            print(send(
                    ClusterRequest.Verb.TOKEN,
                    new ClusterRequest(null, null, null, false, false, uses, lifetime.toSeconds())));
            return Exit.YES;
        }
    }

    @Command(
            name = "join",
            description = "Make this host a node of the cluster that the token is from.",
            footer = {"  netmoor cluster join TOKEN", "  netmoor cluster join - --server <token.txt"})
    static final class Join extends AsNode {
        private static final int LONGEST_INPUT = 4096;

        @Parameters(
                paramLabel = "TOKEN",
                description = "The token, or - to read it from standard input, where other users cannot see it.")
        private String token = "";

        @Option(names = "--server", description = "Also run a member of etcd. Three servers survive the loss of one.")
        private boolean server;

        @Override
        public Integer call() throws IOException {
            send(
                    ClusterRequest.Verb.JOIN,
                    token.equals("-") ? new String(System.in.readNBytes(LONGEST_INPUT), UTF_8) : token,
                    server);
            return Exit.YES;
        }
    }

    @Command(
            name = "leave",
            description = "Take this host out of its cluster, with its member of etcd, its keys and its access.",
            footer = "  netmoor cluster leave")
    static final class Leave extends Request {
        @Option(
                names = "--force",
                description =
                        "Leave even if containers use the cluster's networks, no server answers, or this is the last server.")
        private boolean force;

        @Override
        public Integer call() {
            send(ClusterRequest.Verb.LEAVE, new ClusterRequest(null, null, null, false, force, 0, 0));
            return Exit.YES;
        }
    }

    @Command(
            name = "backup",
            description = "Write the cluster's keys, its members and its authority to a file. Run it on a server.",
            footer = "  netmoor cluster backup /root/cluster.json")
    static final class BackUp extends Request {
        @Parameters(paramLabel = "FILE", description = "The file to write, which only its owner can read.")
        private Path file = Path.of("");

        @Override
        public Integer call() {
            if (Files.exists(file) && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                throw new BadInputException(file + " is not a regular file", "name a file");
            }
            ClusterRequest.Reply reply =
                    options.daemon().post(ClusterRequest.Verb.BACKUP.route(), Map.of(), ClusterRequest.Reply.class);
            try {
                PrivateFile.replace(file, reply.result());
            } catch (IOException failure) {
                throw new BadInputException(
                        "cannot write " + file, "name a file in a directory that exists and has room");
            }
            printError(reply.remark());
            return Exit.YES;
        }
    }

    @Command(
            name = "restore",
            description = "Make this host the only server of a cluster that has lost its etcd, from a backup.",
            footer = "  netmoor cluster restore /root/cluster.json")
    static final class Restore extends AsNode {
        @Parameters(paramLabel = "FILE", description = "The file from netmoor cluster backup.")
        private Path file = Path.of("");

        @Override
        public Integer call() {
            byte[] bytes = InputFiles.required(file, ClusterRequest.LARGEST_BACKUP);
            if (bytes.length > ClusterRequest.LARGEST_BACKUP) {
                throw new BadInputException(file + " is larger than 64 MiB", "check that it is the right file");
            }
            send(ClusterRequest.Verb.RESTORE, Json.textOf(bytes), true);
            return Exit.YES;
        }
    }
}
