package dev.netmoor.reconciler.cli;

import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.suggest.Suggestion;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "suggest",
        description = "Print the policy file with a firewall that allows just the flows that were seen.",
        footer = {
            "  netmoor suggest > next.yaml",
            "  netmoor suggest db web --since 7d",
            "  netmoor suggest --snapshot host.json --policy policy.yaml"
        })
final class SuggestCommand extends Subcommand {
    @Parameters(paramLabel = "NAME", description = "A container, service or project. Default: all that have flows")
    private List<String> names = List.of();

    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description =
                    "Use the host in this file from netmoor snapshot --flows. This needs neither root nor Docker.")
    private @Nullable Path snapshotFile;

    @Mixin
    private final SinceOption since = new SinceOption();

    @Override
    public Integer call() {
        Snapshot snapshot = snapshotFile == null
                ? options.snapshot(new Snapshot.Request(List.of("*"), true))
                : InputFiles.snapshot(snapshotFile);
        HostState host = snapshot.hostState();
        FlowHistory flows =
                flowsOf(snapshot).since(since.time(snapshot.takenAt()).orElse(Instant.MIN));
        PolicyText base = (snapshotFile == null ? options.policyText() : options.namedPolicyText()).orElse(null);
        Suggestion suggestion = Suggestion.of(host.inventory(), host.in(Scope.HOST), flows, base, names);

        out().print(suggestion.text());
        if (out().checkError()) {
            throw new BadInputException(
                    "the policy could not be written completely", "check the output's destination and its free space");
        }
        if (base == null && !host.inventory().policy().equals(PolicyFile.EMPTY)) {
            printError("a snapshot lacks the text of the policy file, so only the firewall is printed;"
                    + " add --policy FILE to keep the rest");
        }
        if (!flows.recording()) {
            printError("flows are not being recorded, so the latest ones are missing; see netmoor status");
        }
        suggestion.warnings().forEach(this::printError);
        return Exit.YES;
    }

    private FlowHistory flowsOf(Snapshot snapshot) {
        FlowHistory flows = snapshot.flows();
        if (flows == null) {
            throw snapshotFile == null
                    ? new BadInputException("the daemon is too old to record flows", "restart it after the upgrade")
                    : new BadInputException(
                            snapshotFile + " has no flows", "take it again with netmoor snapshot --flows > FILE");
        }
        if (flows.flows().isEmpty() && !flows.recording()) {
            throw new BadInputException(
                    "no flows are recorded", "run netmoor daemon without host.flows: off, and see netmoor status");
        }
        return flows;
    }
}
