package dev.netmoor.reconciler.cli;

import dev.netmoor.reconciler.daemon.OnePass;
import picocli.CommandLine.Command;

@Command(
        name = "apply",
        description = "Reconcile once, without a daemon.",
        footer = {"  netmoor apply", "  netmoor apply --policy /srv/policy.yaml"})
final class ApplyCommand extends Subcommand {
    @Override
    public Integer call() {
        return reportProblems(new OnePass(options.config()).apply(this::print));
    }
}
