package dev.netmoor.policies.parse.yaml;

import dev.netmoor.model.text.Text;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.reader.StreamReader;

/** Translates the YAML library's errors into messages that say how to fix the file. */
final class YamlSyntax {
    private static final int LONGEST_COMPLAINT = 120;

    /** Matches a Unicode space where YAML needs an ASCII space. Text that is copied from a web page often has these. */
    private static final Pattern FALSE_SPACE =
            Pattern.compile("^ *(?:-|(?:- +)?[\\w.-]+:)?([\\h&&[^ \\t]])", Pattern.MULTILINE);

    private YamlSyntax() {}

    static void requirePrintable(String name, String text) {
        for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
            if (!StreamReader.isPrintable(text.codePointAt(at))) {
                throw new InvalidFileException(
                        SourceLine.after(name, text.substring(0, at)),
                        "this line has the control character U+%04X".formatted(text.codePointAt(at)),
                        "remove it");
            }
        }
    }

    static InvalidFileException explained(String name, String text, MarkedYAMLException syntax) {
        String problem = Objects.toString(syntax.getProblem(), "");
        String context = Objects.toString(syntax.getContext(), "");
        // The library notices an unclosed quote or bracket lines later, so report the line on which it was opened.
        boolean leftOpen = context.matches(".*(quoted scalar|flow sequence|flow mapping|simple key)");
        Mark mark = leftOpen && syntax.getContextMark() != null ? syntax.getContextMark() : syntax.getProblemMark();
        int line = mark == null ? 0 : mark.getLine();
        SourceLine place = new SourceLine(name, line + 1);
        String written = text.lines().skip(line).findFirst().orElse("");
        if (problem.contains("TAB") || written.matches(" *\t.*")) {
            return new InvalidFileException(place, "YAML does not allow a tab here", "use spaces");
        }
        if (written.startsWith("```")) {
            return new InvalidFileException(
                    place, "this line is a fence of Markdown", "remove the lines that start with ```");
        }
        // Such a space turns its line into plain text, so the library may report a later line.
        Matcher blank = FALSE_SPACE.matcher(text.lines().limit(line + 1L).collect(Collectors.joining("\n")));
        if (blank.find()) {
            return new InvalidFileException(
                    SourceLine.after(name, text.substring(0, blank.start())),
                    "this line has the blank U+%04X, which YAML does not take for a space"
                            .formatted(blank.group(1).codePointAt(0)),
                    "type a space in its place");
        }
        if (problem.contains("undefined alias") || context.contains("alias")) {
            return new InvalidFileException(
                    place,
                    "a * starts an alias, and no anchor of that name comes before it",
                    "put a pattern in quotes, like \"*\", or mark the anchor with &NAME further up");
        }
        if (problem.contains("character '@'")) {
            return new InvalidFileException(
                    place, "YAML does not allow a value to start with @", "put it in quotes, like \"@public\"");
        }
        String complaint = Text.printable(problem.substring(0, Math.min(problem.length(), LONGEST_COMPLAINT)));
        return new InvalidFileException(place, "this is not valid YAML (" + complaint + ")", cure(context, written));
    }

    private static String cure(String context, String written) {
        if (context.contains("quoted scalar")) {
            return "close the quotes; inside double quotes, write a backslash twice";
        }
        if (written.matches(".*\\[[0-9a-fA-F:]+]:.*")) {
            return "put an item with a bracketed address in quotes, like \"[::]:8080:80\"";
        }
        if (context.contains("flow")) {
            return "close the bracket that opens here, and put commas between the items";
        }
        return "check the indentation and the space after each key's colon, and put text with punctuation in quotes";
    }
}
