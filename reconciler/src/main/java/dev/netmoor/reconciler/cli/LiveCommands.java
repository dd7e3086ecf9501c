package dev.netmoor.reconciler.cli;

import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.reconciler.api.CommandView;
import dev.netmoor.reconciler.api.FloatsView;
import dev.netmoor.reconciler.http.ControlClient;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands that change a running container. Each returns after its change is stored and applied. */
final class LiveCommands {
    private LiveCommands() {}

    abstract static class Live extends Subcommand {
        @Parameters(index = "0", paramLabel = "NAME", description = "The container.")
        String name = "";

        int send(LiveCommand.Verb verb, List<String> arguments) {
            CommandView.Brief outcome = options.daemon()
                    .post(
                            ControlClient.routeOf(name) + "/" + verb + "?" + ControlClient.BRIEF,
                            new CommandView.Request(arguments),
                            CommandView.Brief.class);
            CommandView.BriefContainer container = outcome.container();
            if (outcome.stored() && container != null) {
                if (!container.running()) {
                    printError(name + " is not running; the change takes effect when it starts");
                } else if (verb == LiveCommand.Verb.PUBLISH) {
                    container.ports().forEach(this::print);
                }
            }
            return reportProblems(outcome.problems());
        }
    }

    @Command(
            name = "publish",
            description = "Publish ports of a running container, and print all its published ports.",
            footer = {
                "  netmoor publish web 8080:80",
                "  netmoor publish dns 127.0.0.1:53:5353/udp 30000-30999:30000-30999"
            })
    static final class Publish extends Live {
        @Parameters(
                index = "1..*",
                arity = "1..*",
                paramLabel = "SPEC",
                description = "A port mapping as for docker run -p, or 'all'.")
        private List<String> specs = List.of();

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.PUBLISH, specs);
        }
    }

    @Command(
            name = "unpublish",
            description = "Unpublish ports, including those set by a label or the policy file.",
            footer = {"  netmoor unpublish web 8080:80", "  netmoor unpublish web 8080"})
    static final class Unpublish extends Live {
        @Parameters(
                index = "1..*",
                arity = "1..*",
                paramLabel = "SPEC",
                description = "The mapping as it was published, or only its host port.")
        private List<String> specs = List.of();

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.UNPUBLISH, specs);
        }
    }

    @Command(
            name = "float",
            description = "Move a floating IP to a running container, or give it one from a pool and print that.",
            footer = {"  netmoor float web-green 203.0.113.50", "  netmoor float web @public"})
    static final class FloatIp extends Live {
        @Parameters(index = "1", paramLabel = "ADDRESS", description = "The floating IP, or @POOL.")
        private String address = "";

        @Override
        public Integer call() {
            int exit = send(LiveCommand.Verb.FLOAT, List.of(address));
            if (exit == Exit.YES && SettingParser.parse(Key.FLOATING_IP, address) instanceof Setting.PooledIp item) {
                options.daemon().get("/v1/floats", FloatsView.class).addresses().stream()
                        .filter(each -> name.equals(each.reservedFor())
                                && item.pool().equals(each.pool())
                                && each.state() != FloatsView.Use.PENDING)
                        .forEach(each -> print(each.address()));
            }
            return exit;
        }
    }

    @Command(
            name = "unfloat",
            description =
                    "Remove a floating IP, including one set by a label or the policy file, and return it to its pool.",
            footer = {"  netmoor unfloat web-green 203.0.113.50", "  netmoor unfloat web @public"})
    static final class UnfloatIp extends Live {
        @Parameters(index = "1", paramLabel = "ADDRESS", description = "The floating IP, or @POOL.")
        private String address = "";

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.UNFLOAT, List.of(address));
        }
    }

    @Command(
            name = "link",
            description = "Link a running container to a peer.",
            footer = {"  netmoor link web db", "  netmoor link web db:database", "  netmoor link shop-web-2 db paired"})
    static final class Link extends Live {
        @Parameters(
                index = "1..*",
                arity = "1..2",
                paramLabel = "TARGET[:ALIAS]",
                description = "The peer with an optional alias, and then 'paired' to link to one member of a service.")
        private List<String> words = List.of();

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.LINK, List.of(String.join(" ", words)));
        }
    }

    @Command(
            name = "unlink",
            description = "Remove a link, including one set by a label or the policy file.",
            footer = {"  netmoor unlink web database"})
    static final class Unlink extends Live {
        @Parameters(index = "1", paramLabel = "ALIAS", description = "The link's alias.")
        private String alias = "";

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.UNLINK, List.of(alias));
        }
    }

    @Command(
            name = "attach",
            description = "Attach a running container to a netmoor network, now and at each start.",
            footer = {"  netmoor attach web backend", "  netmoor attach web lan ip=192.168.20.9 ifname=lan0"})
    static final class Attach extends Live {
        @Parameters(
                index = "1..*",
                arity = "1..*",
                paramLabel = "NETWORK",
                description = "The network, and then any of ip=, mac= and ifname=.")
        private List<String> words = List.of();

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.ATTACH, List.of(String.join(" ", words)));
        }
    }

    @Command(
            name = "detach",
            description = "Detach a container from a network that a setting attached it to.",
            footer = "  netmoor detach web backend")
    static final class Detach extends Live {
        @Parameters(index = "1", paramLabel = "NETWORK", description = "The network.")
        private String network = "";

        @Override
        public Integer call() {
            return send(LiveCommand.Verb.DETACH, List.of(network));
        }
    }
}
