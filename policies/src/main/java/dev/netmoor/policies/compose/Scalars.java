package dev.netmoor.policies.compose;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads scalar values, and converts their types as Compose does. */
record Scalars(ParseErrors errors) {
    private static final int LONGEST_NUMBER = 40;
    private static final Pattern BOOLEAN = Pattern.compile("True|TRUE|False|FALSE");
    private static final Pattern INTEGER =
            Pattern.compile("([-+]?)(?:0[xX](\\p{XDigit}+)|0[oO]?([0-7]+)|0[bB]([01]+)|([1-9][0-9]*))");
    private static final Pattern FRACTION = Pattern.compile("[-+]?(\\.[0-9]+|[0-9]+(\\.[0-9]*)?)([eE][-+]?[0-9]+)?");
    private static final Set<String> YES = Set.of("true", "yes", "y", "on");
    private static final Set<String> NO = Set.of("false", "no", "n", "off");

    /** Returns the parsed value, or empty if it is absent, empty or invalid. */
    <T> Optional<T> parsed(Yaml value, String what, Function<String, T> parser) {
        return errors.text(value, what)
                .filter(text -> !text.isEmpty())
                .flatMap(text -> errors.attempt(value.place(), () -> parser.apply(text)));
    }

    Optional<String> text(Yaml.Mapping parent, String key) {
        return parsed(parent.get(key), key, text -> text);
    }

    Optional<String> required(Yaml.Mapping parent, String key) {
        Yaml value = parent.get(key);
        if (value instanceof Yaml.Nothing
                || (value instanceof Yaml.Scalar scalar && scalar.text().isEmpty())) {
            errors.add(value.place(), key + " is missing here", "add it");
        }
        return text(parent, key);
    }

    List<String> texts(Yaml.Mapping parent, String key) {
        return errors.list(parent.get(key), key).stream()
                .flatMap(item -> errors.text(item, "an item of " + key).stream())
                .distinct()
                .toList();
    }

    Optional<Boolean> flag(Yaml.Mapping parent, String key) {
        return parsed(parent.get(key), key, text -> {
            String word = text.toLowerCase(Locale.ROOT);
            if (!YES.contains(word) && !NO.contains(word)) {
                throw new BadInputException(key + " is neither true nor false", "write one of the two");
            }
            return YES.contains(word);
        });
    }

    /** Returns the text that a container would get. Without quotes, Compose turns 1.10 into 1.1, and 0755 into 493. */
    Optional<String> asComposePrints(Yaml value, String what) {
        boolean plain = value instanceof Yaml.Scalar scalar && scalar.plain();
        return errors.text(value, what).map(text -> plain && text.length() <= LONGEST_NUMBER ? retyped(text) : text);
    }

    private static String retyped(String text) {
        if (BOOLEAN.matcher(text).matches()) {
            return text.toLowerCase(Locale.ROOT);
        }
        String digits = text.startsWith("_") ? text : text.replace("_", "");
        Matcher integer = INTEGER.matcher(digits);
        if (integer.matches()) {
            int[] radixes = {16, 8, 2, 10};
            for (int form = 0; form < radixes.length; form++) {
                if (integer.group(form + 2) != null) {
                    BigInteger number = new BigInteger(integer.group(1) + integer.group(form + 2), radixes[form]);
                    if (number.bitLength() <= Long.SIZE) {
                        return number.toString();
                    }
                }
            }
        }
        boolean fraction = FRACTION.matcher(digits).matches() && Double.isFinite(Double.parseDouble(digits));
        return fraction ? asGoPrints(Double.parseDouble(digits)) : text;
    }

    private static String asGoPrints(double number) {
        BigDecimal shortest = BigDecimal.valueOf(number).stripTrailingZeros();
        int exponent = shortest.precision() - shortest.scale() - 1;
        return exponent >= -4 && exponent < 6
                ? shortest.toPlainString()
                : shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                        + String.format(Locale.ROOT, "e%+03d", exponent);
    }
}
