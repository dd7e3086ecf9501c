package dev.netmoor.reconciler.cli;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.reconciler.daemon.PolicyRejectedException;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.store.StoreException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Prints an error as one sentence. Only a bug in netmoor gets a stack trace. */
final class Errors {
    private static final Pattern CHOICES = Pattern.compile("one of \\[([A-Z, ]+)] \\(case-insensitive\\)");

    private Errors() {}

    static int usage(CommandLine.ParameterException mistake, Map<String, String> environment, List<String> arguments) {
        CommandLine command = mistake.getCommandLine();
        String source = "";
        if (mistake.getArgSpec() instanceof CommandLine.Model.OptionSpec option
                && arguments.stream().noneMatch(word -> word.startsWith(option.longestName()))
                && environment.containsKey(EnvironmentDefaults.variableOf(option))) {
            source = " (from " + EnvironmentDefaults.variableOf(option) + ")";
        }
        print(command.getErr(), withChoicesAsTyped(mistake.getMessage()) + source);
        CommandLine.UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
        command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return Exit.ERROR;
    }

    private static String withChoicesAsTyped(@Nullable String message) {
        return CHOICES.matcher(String.valueOf(message))
                .replaceAll(found -> "one of " + found.group(1).toLowerCase(Locale.ROOT));
    }

    static int explain(Exception failure, PrintWriter messages) {
        if (failure instanceof PolicyRejectedException refused) {
            refused.problems().forEach(problem -> print(messages, problem));
        } else if (failure instanceof InvalidFileException invalid) {
            invalid.problems().forEach(problem -> print(messages, problem));
        } else if (Stream.of(
                        BadInputException.class, ActuatorException.class, StoreException.class, DockerException.class)
                .anyMatch(known -> known.isInstance(failure))) {
            print(messages, failure.getMessage());
        } else {
            print(messages, "failed unexpectedly; please report this bug");
            failure.printStackTrace(messages);
        }
        return Exit.ERROR;
    }

    static void print(PrintWriter messages, @Nullable Object message) {
        messages.println("netmoor: " + Text.printable(String.valueOf(message)));
    }
}
