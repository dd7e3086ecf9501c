package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.io.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Generates netmoor(8) from the commands' own descriptions, and is in their package to reach them. picocli's generator
 * writes AsciiDoc, and converting that to roff would add Ruby to the build.
 */
@NullMarked
public final class ManPage {
    private final List<CommandSpec> commands = Netmoor.withEveryCommand().getSubcommands().values().stream()
            .flatMap(command -> command.getSubcommands().isEmpty()
                    ? Stream.of(command)
                    : command.getSubcommands().values().stream())
            .map(CommandLine::getCommandSpec)
            .toList();

    private ManPage() {}

    /** The arguments are the version and the output file. */
    public static void main(String[] arguments) throws IOException {
        Files.writeString(Path.of(arguments[1]), new ManPage().roff(arguments[0]));
    }

    private String roff(String version) throws IOException {
        Stream<OptionSpec> common = commands.get(0).options().stream().filter(this::isCommon);
        return Resources.toString(Resources.getResource(ManPage.class, "netmoor.8"), UTF_8)
                .replace("@VERSION@", version)
                .replace("@OPTIONS@\n", entries(common))
                .replace("@COMMANDS@\n", commands.stream().map(this::section).collect(joining()));
    }

    private boolean isCommon(OptionSpec option) {
        return commands.stream().allMatch(command -> command.findOption(option.longestName()) != null);
    }

    private String section(CommandSpec command) {
        String parameters = command.commandLine().getHelp().synopsis(0).strip().replaceAll("\\s+", " ");
        Stream<ArgSpec> own = Stream.concat(
                command.positionalParameters().stream(),
                command.options().stream().filter(option -> !isCommon(option)));
        return ".SS %s\n%s\n%s%s"
                .formatted(
                        escaped(parameters),
                        prose(command.usageMessage().description()),
                        entries(own),
                        examples(command.usageMessage().footer()));
    }

    private static String entries(Stream<? extends ArgSpec> arguments) {
        return arguments
                .filter(argument -> !argument.hidden())
                .map(argument -> ".TP\n" + term(argument) + "\n" + prose(argument.description()) + "\n")
                .collect(joining());
    }

    private static String term(ArgSpec argument) {
        String value = "\\fI" + escaped(argument.paramLabel()) + "\\fR";
        if (!(argument instanceof OptionSpec option)) {
            return value;
        }
        String names = "\\fB" + escaped(String.join(", ", option.names())) + "\\fR";
        return option.arity().max() == 0 ? names : names + " " + value;
    }

    private static String examples(String[] lines) {
        return Stream.of(lines).map(line -> "\\&" + escaped(line) + "\n").collect(joining("", ".PP\n.EX\n", ".EE\n"));
    }

    /** The prefix stops roff from reading a leading dot as a request. */
    private static String prose(String[] lines) {
        return "\\&" + escaped(String.join(" ", lines));
    }

    /** Also escapes the characters that roff would make typographic, which would break commands pasted into a shell. */
    private static String escaped(String text) {
        return text.replace("\\", "\\e")
                .replace("-", "\\-")
                .replace("'", "\\(aq")
                .replace("\"", "\\(dq");
    }
}
