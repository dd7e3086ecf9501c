package dev.netmoor.reconciler.cli;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.cli.render.Palette;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The base class of all commands. It provides the common options and the output streams. */
abstract class Subcommand implements Callable<Integer> {

    @Mixin
    final CommonOptions options = new CommonOptions();

    @Spec
    private @Nullable CommandSpec spec;

    /** Prints one line of the result, with control characters escaped. */
    void print(Object line) {
        out().println(Text.printable(line.toString()));
    }

    /** Prints lines that a renderer has already escaped. */
    void printRendered(List<String> lines) {
        lines.forEach(line -> out().print(line + "\n"));
        out().flush();
    }

    Palette palette() {
        return requireNonNull(spec).commandLine().getColorScheme().ansi().enabled() ? Palette.COLOUR : Palette.PLAIN;
    }

    Map<String, String> environment() {
        return ((EnvironmentDefaults) requireNonNull(spec).defaultValueProvider()).environment();
    }

    void printJson(Object document) {
        out().print(Json.write(document));
        out().flush();
    }

    PrintWriter out() {
        return requireNonNull(spec).commandLine().getOut();
    }

    void printError(Object message) {
        Errors.print(requireNonNull(spec).commandLine().getErr(), message);
    }

    /** Prints each problem to standard error, and returns the matching exit status. */
    int reportProblems(List<Problem> problems) {
        problems.forEach(problem -> printError(problem.severity() + ": " + problem));
        return Exit.given(problems);
    }
}
