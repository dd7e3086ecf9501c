package dev.netmoor.policies.parse.yaml;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Collects the errors in a file, so that one run reports all of them. If a value has the wrong type, the caller gets an
 * empty value and can continue. This class is not thread-safe.
 */
public final class ParseErrors {
    public static final int MOST_REPORTED = 100;

    private final Set<Fault> found = new LinkedHashSet<>();

    private record Fault(SourceLine place, String cause, String cure) {}

    public void add(SourceLine place, String cause, String cure) {
        found.add(new Fault(place, cause, cure));
    }

    public void addRepeatedKey(String key, SourceLine place, SourceLine earlier) {
        add(
                place,
                Text.quoted(key) + " is given twice, first on line " + earlier.line(),
                "join the two, or remove one");
    }

    /** Returns the parser's result. If it throws {@link BadInputException}, records the error and returns empty. */
    public <T> Optional<T> attempt(SourceLine place, Supplier<T> parser) {
        try {
            return Optional.of(parser.get());
        } catch (BadInputException bad) {
            add(place, bad.reason(), bad.cure());
            return Optional.empty();
        }
    }

    /** The value as a map. {@code what} is its name in a message. */
    public Yaml.Mapping mapping(Yaml value, String what) {
        if (value instanceof Yaml.Mapping mapping) {
            return mapping;
        }
        wrongShape(value, what, "a map", "write KEY: VALUE lines, with a space after each colon");
        return new Yaml.Mapping(value.place(), Map.of());
    }

    public List<Yaml> list(Yaml value, String what) {
        if (value instanceof Yaml.Sequence sequence) {
            return sequence.items();
        }
        wrongShape(value, what, "a list", "start each item with \"- \"");
        return List.of();
    }

    public Optional<String> text(Yaml value, String what) {
        if (value instanceof Yaml.Scalar scalar) {
            return Optional.of(scalar.text());
        }
        wrongShape(
                value,
                what,
                "text",
                value instanceof Yaml.Mapping
                        ? "a colon before a space or a line's end makes a map: remove the space, or use quotes"
                        : "write one value, in quotes if it has brackets");
        return Optional.empty();
    }

    private void wrongShape(Yaml value, String what, String wanted, String cure) {
        if (value instanceof Yaml.Tagged tagged) {
            add(value.place(), Text.quoted(tagged.tag()) + " is a YAML tag", "remove it, or put the text in quotes");
        } else if (!(value instanceof Yaml.Nothing)) {
            String shape = value instanceof Yaml.Mapping ? "a map" : value instanceof Yaml.Sequence ? "a list" : "text";
            add(value.place(), what + " must be " + wanted + ", but is " + shape, cure);
        }
    }

    /** Throws {@link InvalidFileException} if anything was found. */
    public void throwIfAny() {
        if (found.isEmpty()) {
            return;
        }
        List<Fault> sorted = found.stream()
                .sorted(Comparator.comparing((Fault fault) -> fault.place().file())
                        .thenComparingInt(fault -> fault.place().line()))
                .toList();
        List<Fault> shown = new ArrayList<>(sorted.subList(0, Math.min(sorted.size(), MOST_REPORTED)));
        if (sorted.size() > MOST_REPORTED) {
            shown.add(new Fault(
                    sorted.get(MOST_REPORTED).place(),
                    "errors from here on are not listed (" + (sorted.size() - MOST_REPORTED) + " more)",
                    "mend those above and try again"));
        }
        throw new InvalidFileException(shown.stream()
                .map(fault -> fault.place().provenance().error(ProblemCode.FILE_INVALID, fault.cause(), fault.cure()))
                .toList());
    }
}
