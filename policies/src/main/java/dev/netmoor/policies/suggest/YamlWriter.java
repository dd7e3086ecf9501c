package dev.netmoor.policies.suggest;

import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes YAML in which no text can change the structure, whatever characters it has. */
final class YamlWriter {
    private static final int WIDTH = 100;
    private static final int LONGEST_COMMENT = 400;

    /** These texts need no quotes, even inside brackets. A colon must be followed by a visible character. */
    private static final Pattern PLAIN =
            Pattern.compile("(?!(?i:null)$)[A-Za-z0-9_/](?:[A-Za-z0-9_./@=*-]|:(?=[A-Za-z0-9*])| (?=[A-Za-z0-9@]))*+");

    private YamlWriter() {}

    static String scalar(String text) {
        return PLAIN.matcher(text).matches() ? text : quoted(text);
    }

    private static String quoted(String text) {
        return text.codePoints()
                .mapToObj(character -> character == '"' || character == '\\'
                        ? "\\" + (char) character
                        : isVisibleAscii(character)
                                ? Character.toString(character)
                                : (character > 0xffff ? "\\U%08x" : "\\u%04x").formatted(character))
                .collect(Collectors.joining("", "\"", "\""));
    }

    /** Returns the text as a comment of one line. */
    static String comment(String text) {
        return text.codePoints()
                .limit(LONGEST_COMMENT)
                .mapToObj(character -> isVisibleAscii(character) ? Character.toString(character) : "?")
                .collect(Collectors.joining("", "# ", ""));
    }

    private static boolean isVisibleAscii(int character) {
        return character >= ' ' && character <= '~';
    }

    /** Writes the mapping in block style, and each value on one line if that is short enough. */
    static List<String> block(Yaml.Mapping mapping) {
        List<String> lines = new ArrayList<>();
        mapping.entries().forEach((key, entry) -> {
            Yaml value = entry.value();
            String inline = scalar(key) + ": " + inline(value);
            if (value instanceof Yaml.Sequence list
                    && (inline.length() > WIDTH || list.items().stream().anyMatch(Yaml.Mapping.class::isInstance))) {
                lines.add(scalar(key) + ":");
                list.items().forEach(item -> lines.addAll(indented(listItem(item), "  ")));
            } else if (value instanceof Yaml.Mapping inner && inline.length() > WIDTH) {
                lines.add(scalar(key) + ":");
                lines.addAll(indented(block(inner), "  "));
            } else {
                lines.add(inline);
            }
        });
        return lines;
    }

    static List<String> listItem(Yaml item) {
        return asListItem(
                item instanceof Yaml.Mapping mapping && !mapping.entries().isEmpty()
                        ? block(mapping)
                        : List.of(inline(item)));
    }

    static List<String> asListItem(List<String> lines) {
        List<String> item = new ArrayList<>(indented(lines, "  "));
        item.set(0, "- " + lines.get(0));
        return item;
    }

    static List<String> indented(List<String> lines, String indent) {
        return lines.stream().map(line -> line.isEmpty() ? line : indent + line).toList();
    }

    /** Writes the value on one line. Two values that netmoor reads alike give the same text. */
    static String inline(Yaml value) {
        if (value instanceof Yaml.Scalar scalar) {
            return scalar(scalar.text());
        }
        if (value instanceof Yaml.Sequence list) {
            return list.items().stream().map(YamlWriter::inline).collect(Collectors.joining(", ", "[", "]"));
        }
        if (value instanceof Yaml.Mapping mapping) {
            return mapping.entries().entrySet().stream()
                    .map(entry -> scalar(entry.getKey()) + ": "
                            + inline(entry.getValue().value()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        return value instanceof Yaml.Tagged tagged ? inline(tagged.value()) : "null";
    }
}
