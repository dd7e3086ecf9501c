package dev.netmoor.reconciler.cli.render;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.Text;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Text fragments that the renderers share. */
final class TextBlocks {
    private TextBlocks() {}

    static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** Lists the errors first, and puts each problem's cure below it. */
    static List<String> problems(List<Problem> problems, Palette palette) {
        return problems.stream()
                .sorted(Comparator.comparing(Problem::severity).reversed())
                .flatMap(problem -> Stream.of(
                        palette.paint(Palette.Tone.of(problem.severity()), problem.severity() + ":") + " "
                                + Text.printable(problem.summary()),
                        palette.paint(Palette.Tone.FAINT, "  cure: " + problem.cure())))
                .toList();
    }

    /** Joins the non-empty paragraphs with blank lines. */
    static List<String> paragraphs(List<List<String>> paragraphs) {
        return paragraphs.stream()
                .filter(lines -> !lines.isEmpty())
                .flatMap(lines -> Stream.concat(Stream.of(""), lines.stream()))
                .skip(1)
                .toList();
    }
}
