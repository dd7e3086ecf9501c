package dev.netmoor.policies.suggest;

import com.google.common.base.Splitter;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import dev.netmoor.policies.parse.yaml.YamlReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Puts rules at the start of a valid policy file's {@code containers}, and removes the firewall from other rules. It
 * edits lines, so that comments and anchors stay. If the result would not mean the right thing, as with a file in
 * braces, it writes the whole file again without them.
 */
final class PolicyEditor {
    private static final String CONTAINERS = "containers";
    private static final Set<String> FIREWALL_KEYS = Set.of("allow", "egress", "firewall");
    private static final Pattern DASH = Pattern.compile("( *)-( .*)?");
    private static final Splitter LINES = Splitter.onPattern("\\R");

    private final PolicyText file;
    private final Set<Integer> replaced;

    /** The indexes are those of the rules that lose {@code allow}, {@code egress} and {@code firewall}. */
    PolicyEditor(PolicyText file, Set<Integer> replaced) {
        this.file = file;
        this.replaced = replaced;
    }

    /** Each new rule is given as the lines of a mapping. */
    String with(List<List<String>> newRules) {
        Yaml.Mapping root = parse(file.text());
        List<Yaml> expected = new ArrayList<>();
        newRules.forEach(rule -> expected.add(parse(String.join("\n", rule))));
        List<Yaml> rules = rulesOf(root);
        IntStream.range(0, rules.size())
                .forEach(index -> remainderOf(rules, index).ifPresent(expected::add));

        return edited(file.text(), newRules)
                .filter(text -> means(text, root, expected))
                .or(() -> edited(String.join("\n", YamlWriter.block(root)), newRules))
                .orElseThrow();
    }

    private boolean means(String text, Yaml.Mapping original, List<Yaml> expectedRules) {
        try {
            Yaml.Mapping root = parse(text);
            return YamlWriter.inline(withoutRules(root)).equals(YamlWriter.inline(withoutRules(original)))
                    && rulesOf(root).stream()
                            .map(YamlWriter::inline)
                            .toList()
                            .equals(expectedRules.stream()
                                    .map(YamlWriter::inline)
                                    .toList());
        } catch (InvalidFileException broken) {
            return false;
        }
    }

    private Optional<String> edited(String text, List<List<String>> newRules) {
        Yaml.Mapping root = parse(text);
        List<String> lines = LINES.splitToList(text.stripTrailing());
        List<Yaml> rules = rulesOf(root);
        Optional<Yaml.Entry> key = rulesKeyOf(root).map(root.entries()::get);
        int keyLine = key.map(entry -> entry.place().line() - 1).orElse(lines.size());
        int end = root.entries().values().stream()
                .mapToInt(entry -> entry.place().line() - 1)
                .filter(line -> line > keyLine)
                .min()
                .orElse(lines.size());
        String indent = indentOfList(lines.subList(keyLine, end));
        List<Integer> starts = IntStream.range(keyLine, end)
                .filter(line -> lines.get(line).startsWith(indent + "-")
                        && DASH.matcher(lines.get(line)).matches())
                .boxed()
                .toList();

        List<String> body = new ArrayList<>();
        newRules.forEach(rule -> body.addAll(YamlWriter.indented(YamlWriter.asListItem(rule), indent)));
        List<String> result = new ArrayList<>(lines.subList(0, keyLine));
        if (starts.isEmpty()) {
            // The list is absent, empty or in brackets.
            IntStream.range(0, rules.size()).forEach(index -> body.addAll(rewritten(rules, index, indent)));
            result.add(CONTAINERS + (body.isEmpty() ? ": []" : ":"));
            result.addAll(body);
            result.addAll(lines.subList(endOfValue(lines, keyLine, end, ""), lines.size()));
        } else if (starts.size() == rules.size()) {
            result.add(lines.get(keyLine));
            result.addAll(body);
            int copied = keyLine + 1;
            for (int index : replaced.stream().sorted().toList()) {
                int start = starts.get(index);
                result.addAll(lines.subList(copied, start));
                result.addAll(rewritten(rules, index, indent));
                copied = endOfValue(lines, start, index + 1 < starts.size() ? starts.get(index + 1) : end, indent);
            }
            result.addAll(lines.subList(copied, lines.size()));
        } else {
            return Optional.empty();
        }
        return Optional.of(String.join("\n", result) + "\n");
    }

    private static String indentOfList(List<String> lines) {
        return lines.stream()
                .map(DASH::matcher)
                .filter(Matcher::matches)
                .map(dash -> dash.group(1))
                .findFirst()
                .orElse("  ");
    }

    /** Blank lines, and comments that are not indented further than the value's first line, belong to what follows. */
    private static int endOfValue(List<String> lines, int start, int limit, String indent) {
        int end = limit;
        while (end > start + 1
                && (lines.get(end - 1).isBlank() || lines.get(end - 1).matches(" {0," + indent.length() + "}#.*"))) {
            end--;
        }
        return end;
    }

    private List<String> rewritten(List<Yaml> rules, int index, String indent) {
        return remainderOf(rules, index)
                .map(rule -> YamlWriter.indented(YamlWriter.listItem(rule), indent))
                .orElse(List.of());
    }

    /** Returns nothing if only the rule's {@code match} would be left. */
    private Optional<Yaml> remainderOf(List<Yaml> rules, int index) {
        if (!replaced.contains(index) || !(rules.get(index) instanceof Yaml.Mapping rule)) {
            return Optional.of(rules.get(index));
        }
        Map<String, Yaml.Entry> kept = new LinkedHashMap<>(rule.entries());
        kept.keySet().removeIf(key -> FIREWALL_KEYS.contains(Tokens.folded(key)));
        return kept.size() > 1 ? Optional.of(new Yaml.Mapping(rule.place(), kept)) : Optional.empty();
    }

    private static Optional<String> rulesKeyOf(Yaml.Mapping root) {
        return root.entries().keySet().stream()
                .filter(key -> Tokens.folded(key).equals(CONTAINERS))
                .findFirst();
    }

    private static List<Yaml> rulesOf(Yaml.Mapping root) {
        Yaml value = rulesKeyOf(root).map(root::get).orElse(new Yaml.Nothing(root.place()));
        if (value instanceof Yaml.Sequence list) {
            return list.items();
        }
        return value instanceof Yaml.Nothing ? List.of() : List.of(value);
    }

    private static Yaml.Mapping withoutRules(Yaml.Mapping root) {
        Map<String, Yaml.Entry> others = new LinkedHashMap<>(root.entries());
        rulesKeyOf(root).ifPresent(others::remove);
        return new Yaml.Mapping(root.place(), others);
    }

    private Yaml.Mapping parse(String text) {
        ParseErrors errors = new ParseErrors();
        List<Yaml> documents = YamlReader.documents(file.name(), text, errors);
        errors.throwIfAny();
        if (documents.size() == 1 && documents.get(0) instanceof Yaml.Mapping root) {
            return root;
        }
        throw new InvalidFileException(new SourceLine(file.name(), 1), "this is not one map", "see netmoor check");
    }
}
