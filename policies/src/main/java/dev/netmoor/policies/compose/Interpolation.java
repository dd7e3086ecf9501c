package dev.netmoor.policies.compose;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Expands $NAME and ${NAME}, with the operators -, + and ?, with or without a colon. Error messages never contain a
 * value.
 */
final class Interpolation {
    private static final int DEEPEST_NESTING = 40;
    private static final Pattern REFERENCE = Pattern.compile("\\$(?:(\\$)|([A-Za-z_]\\w*)|\\{)");
    private static final Pattern BRACED = Pattern.compile("([A-Za-z_]\\w*)(?:(:?)([-+?])(.*))?", Pattern.DOTALL);

    private final ParseErrors errors;
    private final ExpansionLimit budget;
    private final Map<String, SourceLine> unset = new HashMap<>();

    /** Gives a variable's value, or null if it is not set. */
    interface Variables {
        @Nullable
        String get(String name);
    }

    Interpolation(ParseErrors errors, ExpansionLimit budget) {
        this.errors = errors;
        this.budget = budget;
    }

    Map<String, SourceLine> unset() {
        return unset;
    }

    /** Returns the tree with variables expanded in its values. Keys are not expanded. */
    Yaml expand(Yaml value, Variables variables) {
        budget.spend(value.place(), 0);
        if (value instanceof Yaml.Scalar scalar) {
            String text = expand(scalar.place(), scalar.text(), variables);
            return text.equals(scalar.text()) ? scalar : new Yaml.Scalar(scalar.place(), text, false);
        }
        return Trees.withChildren(value, child -> expand(child, variables));
    }

    String expand(SourceLine place, String text, Variables variables) {
        return errors.attempt(place, () -> new Expansion(place, variables).of(text, 0))
                .orElse("");
    }

    private final class Expansion {
        private final SourceLine place;
        private final Variables variables;

        Expansion(SourceLine place, Variables variables) {
            this.place = place;
            this.variables = variables;
        }

        String of(String text, int depth) {
            if (depth > DEEPEST_NESTING) {
                throw new BadInputException(
                        "variables are nested more than " + DEEPEST_NESTING + " deep", "use fewer defaults");
            }
            budget.spend(place, text.length());
            StringBuilder expanded = new StringBuilder();
            Matcher reference = REFERENCE.matcher(text);
            int done = 0;
            while (reference.find(done)) {
                expanded.append(text, done, reference.start());
                done = reference.end();
                String value;
                if (reference.group(1) != null) {
                    value = "$";
                } else if (reference.group(2) != null) {
                    value = plain(reference.group(2));
                } else {
                    done = closingBrace(text, done) + 1;
                    value = braced(text.substring(reference.end(), done - 1), depth);
                }
                budget.spend(place, value.length());
                expanded.append(value);
            }
            return expanded.append(text, done, text.length()).toString();
        }

        private String plain(String name) {
            String value = variables.get(name);
            if (value == null) {
                unset.putIfAbsent(name, place);
            }
            return value == null ? "" : value;
        }

        private String braced(String body, int depth) {
            Matcher form = BRACED.matcher(body);
            if (!form.matches()) {
                throw malformed();
            }
            String name = form.group(1);
            if (form.group(3) == null) {
                return plain(name);
            }
            String value = variables.get(name);
            String argument = of(form.group(4), depth + 1);
            if (value != null && (form.group(2).isEmpty() || !value.isEmpty())) {
                return form.group(3).equals("+") ? argument : value;
            }
            if (form.group(3).equals("?")) {
                throw new BadInputException(
                        "the variable " + name + " is required"
                                + (argument.isEmpty() ? "" : ": " + Text.quoted(form.group(4))),
                        "set it in the environment or in .env");
            }
            return form.group(3).equals("-") ? argument : "";
        }
    }

    /** Matches nested braces in a default value. If they are unbalanced, the last closing brace ends the reference. */
    private static int closingBrace(String text, int from) {
        int open = 1;
        for (int at = from; at < text.length(); at++) {
            open += text.charAt(at) == '{' ? 1 : text.charAt(at) == '}' ? -1 : 0;
            if (open == 0) {
                return at;
            }
        }
        int last = text.lastIndexOf('}');
        if (last < from) {
            throw malformed();
        }
        return last;
    }

    private static BadInputException malformed() {
        return new BadInputException(
                "a \"${\" here does not start a variable",
                "write ${NAME} or ${NAME:-default}, or $$ for a dollar sign");
    }
}
