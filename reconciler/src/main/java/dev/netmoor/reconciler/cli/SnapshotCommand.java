package dev.netmoor.reconciler.cli;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.SnapshotFormat;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "snapshot",
        description = "Print this host's inventory and observed state as JSON, without secrets.",
        footer = {
            "  netmoor snapshot > host.json",
            "  netmoor snapshot --flows > host.json",
            "  netmoor snapshot --keep-label 'com.example.*' > host.json"
        })
final class SnapshotCommand extends Subcommand {
    @Option(
            names = "--keep-label",
            paramLabel = "KEY",
            split = ",",
            description = "Keep this label's value too; * and ? are wildcards.")
    private List<String> keepLabels = List.of();

    @Option(names = "--flows", description = "Include the flows that were seen, with their addresses and DNS names.")
    private boolean flows;

    @Override
    public Integer call() {
        Snapshot snapshot = options.snapshot(new Snapshot.Request(keepLabels, flows));
        out().print(SnapshotFormat.write(snapshot));
        if (out().checkError()) {
            throw new BadInputException(
                    "the snapshot could not be written completely",
                    "check the output's destination and its free space");
        }
        reportProblems(snapshot.problems());
        return Exit.YES;
    }
}
