package dev.netmoor.reconciler.cli.render;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.reconciler.api.ActionView;
import dev.netmoor.reconciler.api.ChangeView;
import dev.netmoor.reconciler.api.DiffView;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Renders a plan for a terminal: the host, each container by name, other actions, cut flows, problems and a summary. */
public final class PlanText {
    private static final String HOST = "(host)";
    static final String ACTIONS_HEADING = "(other actions)";
    private static final int MAX_DETAILS = 20;

    private PlanText() {}

    public static List<String> lines(DiffView plan, Palette palette) {
        List<List<String>> paragraphs = new ArrayList<>();
        groups(plan)
                .forEach((name, changes) -> paragraphs.add(Stream.concat(
                                Stream.of(palette.paint(Palette.Tone.BOLD, name)),
                                table(changes, "  ").lines(palette).stream())
                        .toList()));
        if (!plan.actions().isEmpty()) {
            paragraphs.add(Stream.concat(
                            Stream.of(palette.paint(Palette.Tone.BOLD, ACTIONS_HEADING)),
                            actionTable(plan.actions(), "  ").lines(palette).stream())
                    .toList());
        }
        paragraphs.add(cutFlows(plan, palette));
        paragraphs.add(TextBlocks.problems(plan.problems(), palette));
        paragraphs.add(List.of(palette.paint(Palette.Tone.BOLD, summary(plan))));
        return TextBlocks.paragraphs(paragraphs);
    }

    /** Groups the changes by the container whose setting causes them. The host's group sorts first. */
    static SortedMap<String, List<ChangeView>> groups(DiffView plan) {
        return plan.changes().stream()
                .collect(Collectors.groupingBy(
                        change -> Objects.requireNonNullElse(change.container(), HOST),
                        TreeMap::new,
                        Collectors.toList()));
    }

    static Table table(List<ChangeView> changes, String indent) {
        Table table = new Table();
        for (ChangeView change : changes) {
            String elsewhere =
                    change.inContainer() == null || change.inContainer().equals(change.container())
                            ? ""
                            : " in " + change.inContainer();
            table.row(
                    Table.cell(
                            Palette.Tone.of(change.action()),
                            indent + change.action().sign() + " "
                                    + Objects.requireNonNullElse(change.after(), change.before()) + elsewhere),
                    Table.cell(Palette.Tone.FAINT, "# " + change.cause()));
            if (change.action() == Change.Action.REPLACE
                    && !Objects.equals(change.before(), change.after())
                    && (change.details().isEmpty()
                            || String.valueOf(change.before()).endsWith("(altered)"))) {
                table.row(Table.cell(Palette.Tone.FAINT, indent + "    was " + change.before()));
            }
            // In a Markdown diff, only a sign at the very start of a line is coloured.
            change.details().stream()
                    .limit(MAX_DETAILS)
                    .forEach(detail -> table.row(Table.cell(
                            Palette.Tone.of(detail.action()),
                            indent.isEmpty()
                                    ? detail.action().sign() + "     " + detail.item()
                                    : indent + "    " + detail.action().sign() + " " + detail.item())));
            if (change.details().size() > MAX_DETAILS) {
                table.row(Table.cell(
                        Palette.Tone.FAINT,
                        indent + "      and " + (change.details().size() - MAX_DETAILS) + " more"));
            }
        }
        return table;
    }

    static Table actionTable(List<ActionView> actions, String indent) {
        Table table = new Table();
        for (ActionView action : actions) {
            table.row(
                    Table.cell(
                            Palette.Tone.of(action.action()),
                            indent + action.action().sign() + " "
                                    + action.type().label() + " " + action.target()
                                    + (action.container() == null ? "" : " in " + action.container())),
                    Table.cell(Palette.Tone.FAINT, "# " + action.cause()));
        }
        return table;
    }

    static List<String> cutFlows(DiffView plan, Palette palette) {
        return plan.flows() == null ? List.of() : FlowText.cuts(plan.flows(), palette);
    }

    static String summary(DiffView plan) {
        DiffView.Summary summary = plan.summary();
        long pending = plan.problems().stream()
                .filter(problem -> problem.severity() == Problem.Severity.PENDING)
                .count();
        return (plan.changes().isEmpty()
                        ? "No changes."
                        : "Plan: %d to add, %d to change, %d to remove."
                                .formatted(summary.add(), summary.replace(), summary.remove()))
                + (plan.actions().isEmpty()
                        ? ""
                        : " " + TextBlocks.count(plan.actions().size(), "other action") + ".")
                + (summary.errors() == 0 ? "" : " " + TextBlocks.count(summary.errors(), "error") + ".")
                + (pending == 0 ? "" : " " + pending + " pending.")
                + (plan.flows() == null ? "" : FlowText.summary(plan.flows()));
    }
}
