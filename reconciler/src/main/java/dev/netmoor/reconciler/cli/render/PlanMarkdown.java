package dev.netmoor.reconciler.cli.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.DiffView;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Renders a plan for a pull request comment. All users' text is inside fenced blocks, where markup, links and mentions
 * have no effect. No line in a block starts with users' text, so none can close the fence.
 */
public final class PlanMarkdown {
    /** GitHub allows 65,536 characters in a comment. This limit leaves room for some text around the plan. */
    static final int MAX_BYTES = 60_000;

    private static final int ROOM_FOR_FRAME = 500;
    private static final int MAX_LINE_LENGTH = 1000;
    private static final String FENCE = "```";

    private final List<String> lines = new ArrayList<>();
    private int room = MAX_BYTES - ROOM_FOR_FRAME;
    private int leftOut;

    private PlanMarkdown() {}

    /** The problems and the cut flows come first, so they are the last to be truncated. */
    public static List<String> lines(DiffView plan) {
        PlanMarkdown page = new PlanMarkdown();
        page.lines.addAll(List.of("### netmoor", "", "**" + PlanText.summary(plan) + "**"));
        page.block("text", TextBlocks.problems(plan.problems(), Palette.PLAIN));
        page.block("text", PlanText.cutFlows(plan, Palette.PLAIN));
        List<List<String>> groups = new ArrayList<>();
        PlanText.groups(plan)
                .forEach((name, changes) -> groups.add(Stream.concat(
                                Stream.of("@@ " + Text.printable(name) + " @@"),
                                PlanText.table(changes, "").lines(Palette.PLAIN).stream())
                        .toList()));
        if (!plan.actions().isEmpty()) {
            groups.add(Stream.concat(
                            Stream.of("@@ " + PlanText.ACTIONS_HEADING + " @@"),
                            PlanText.actionTable(plan.actions(), "").lines(Palette.PLAIN).stream())
                    .toList());
        }
        page.block("diff", TextBlocks.paragraphs(groups));
        if (page.leftOut > 0) {
            page.lines.addAll(List.of(
                    "",
                    "A comment has no room for the last " + TextBlocks.count(page.leftOut, "line")
                            + ". `--format text` shows the whole plan."));
        }
        return page.lines;
    }

    private void block(String language, List<String> content) {
        List<String> shown = new ArrayList<>();
        for (String whole : content) {
            String line = whole.length() > MAX_LINE_LENGTH ? whole.substring(0, MAX_LINE_LENGTH) + "..." : whole;
            room -= line.getBytes(UTF_8).length + 1;
            if (room < 0) {
                break;
            }
            shown.add(line);
        }
        leftOut += content.size() - shown.size();
        if (!shown.isEmpty()) {
            lines.addAll(List.of("", FENCE + language));
            lines.addAll(shown);
            lines.add(FENCE);
        }
    }
}
