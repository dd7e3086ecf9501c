package dev.netmoor.reconciler.cli;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.reconciler.daemon.OnePass;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
        name = "purge",
        description = "Remove everything that netmoor created, and delete the stored live commands and flows.",
        footer = {"  netmoor purge"})
final class PurgeCommand extends Subcommand {
    @Override
    public Integer call() {
        List<Problem> problems = new OnePass(options.config()).purge(this::print);
        reportProblems(problems);
        return problems.isEmpty() ? Exit.YES : Exit.NO;
    }
}
