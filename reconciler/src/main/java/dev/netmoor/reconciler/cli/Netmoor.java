package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the netmoor command. */
@Command(
        name = "netmoor",
        description = "Keeps the networking of Docker containers in its desired state.",
        mixinStandardHelpOptions = true,
        versionProvider = Netmoor.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        synopsisSubcommandLabel = "COMMAND",
        usageHelpWidth = 100,
        footerHeading = "%nExamples:%n",
        footer = {
            "  sudo netmoor doctor",
            "  sudo netmoor daemon",
            "  netmoor diff --compose compose.yaml",
            "  netmoor publish --help",
            "",
            "Each option has an environment variable: --state-dir is NETMOOR_STATE_DIR.",
            "Exit status: 0 on success, 1 for changes, problems or a blocked connection, 2 on an error."
        })
public final class Netmoor {
    private static final List<Class<?>> COMMANDS = List.of(
            DaemonCommand.class,
            ApplyCommand.class,
            DiffCommand.class,
            SnapshotCommand.class,
            CheckCommand.class,
            StatusCommand.class,
            DoctorCommand.class,
            LiveCommands.Publish.class,
            LiveCommands.Unpublish.class,
            LiveCommands.Link.class,
            LiveCommands.Unlink.class,
            LiveCommands.FloatIp.class,
            LiveCommands.UnfloatIp.class,
            FloatsCommand.class,
            LiveCommands.Attach.class,
            LiveCommands.Detach.class,
            ClusterCommand.class,
            NodeCommands.RemoveNode.class,
            NodeCommands.RotateKey.class,
            WhyCommand.class,
            FlowsCommand.class,
            SuggestCommand.class,
            EnvCommand.class,
            PurgeCommand.class,
            CompletionCommand.class);

    private Netmoor() {}

    public static void main(String[] arguments) {
        // picocli would otherwise load converters for java.sql types, which no option needs.
        System.setProperty("picocli.converters.excludes", "java.sql.*");
        Logging.start();
        Map<String, String> environment = System.getenv();
        System.exit(run(
                arguments,
                environment,
                Terminal.supportsColour(environment),
                new PrintWriter(System.out, true, UTF_8),
                new PrintWriter(System.err, true, UTF_8)));
    }

    static int run(
            String[] arguments, Map<String, String> environment, boolean colour, PrintWriter out, PrintWriter err) {
        // Inspecting a command's options loads its classes, so only the requested command is set up.
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> arguments.length > 0
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        return with(named.isEmpty() ? COMMANDS : named)
                .setOut(out)
                .setErr(err)
                .setColorScheme(CommandLine.Help.defaultColorScheme(
                        colour ? CommandLine.Help.Ansi.ON : CommandLine.Help.Ansi.OFF))
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setDefaultValueProvider(new EnvironmentDefaults(environment))
                .setParameterExceptionHandler((mistake, all) -> Errors.usage(mistake, environment, List.of(all)))
                .setExecutionExceptionHandler((failure, command, parsed) -> Errors.explain(failure, command.getErr()))
                .execute(arguments);
    }

    static CommandLine withEveryCommand() {
        return with(COMMANDS);
    }

    private static CommandLine with(List<Class<?>> commands) {
        CommandLine program = new CommandLine(new Netmoor());
        commands.forEach(program::addSubcommand);
        return program;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"netmoor " + Netmoor.class.getPackage().getImplementationVersion()};
        }
    }
}
