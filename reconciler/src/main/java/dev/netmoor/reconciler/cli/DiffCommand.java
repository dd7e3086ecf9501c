package dev.netmoor.reconciler.cli;

import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.cli.render.PlanMarkdown;
import dev.netmoor.reconciler.cli.render.PlanText;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "diff",
        description = "Print the changes that a pass would make, without applying them.",
        footer = {
            "  netmoor diff",
            "  netmoor diff --policy next.yaml",
            "  netmoor diff --snapshot host.json --compose compose.yaml --fail-on problems",
            "  netmoor diff --compose compose.yaml --format markdown > plan.md"
        })
final class DiffCommand extends Subcommand {
    private enum PlanFormat {
        TEXT,
        JSON,
        MARKDOWN;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private enum Threshold {
        CHANGES,
        PROBLEMS;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Mixin
    private final DryRunOptions dryRun = new DryRunOptions();

    @Option(names = "--format", paramLabel = "text|json|markdown", description = "Default: text")
    private PlanFormat format = PlanFormat.TEXT;

    @Option(
            names = "--fail-on",
            paramLabel = "changes|problems",
            description = "Exit with 1 on changes and errors, or on errors only. Default: changes")
    private Threshold failOn = Threshold.CHANGES;

    @Override
    public Integer call() {
        DiffView plan = dryRun.isEmpty(options) && options.daemon().isReachable()
                ? options.daemon().get("/v1/diff", DiffView.class)
                : dryRun.simulation(options, environment()).plan();
        switch (format) {
            case TEXT -> printRendered(PlanText.lines(plan, palette()));
            case JSON -> printJson(plan);
            case MARKDOWN -> printRendered(PlanMarkdown.lines(plan));
        }
        return failOn == Threshold.CHANGES && !plan.changes().isEmpty() ? Exit.NO : Exit.given(plan.problems());
    }
}
