package dev.netmoor.policies.compose;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.netmoor.policies.compose.ComposeProject.Located;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses .env, and the files under env_file and label_file. Error messages never contain a value. */
final class DotEnv {
    private static final Pattern IGNORED = Pattern.compile("\\G(?:[\\s\\h\\uFEFF]+|#[^\\n]*)");
    private static final Pattern NAME =
            Pattern.compile("(?:export\\h+)?([\\p{L}\\p{N}_.\\[\\]-]+)\\h*+(?:([=:])\\h*|(?=\\n|\\z))");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([abfnrtv$\\\\])");
    private static final String ESCAPE_LETTERS = "abfnrtv\\";
    private static final String ESCAPED = "\007\b\f\n\r\t\013\\";

    private final Interpolation interpolation;
    private final ParseErrors errors;

    DotEnv(Interpolation interpolation, ParseErrors errors) {
        this.interpolation = interpolation;
        this.errors = errors;
    }

    /** A variable reference is looked up in {@code outside} first, and then among the earlier lines of the file. */
    Map<String, Located<String>> read(ComposeInput.File file, Map<String, String> outside) {
        return read(file, outside::get, new HashMap<>());
    }

    /** Adds the file's variables to those of earlier files, and returns them all. */
    Map<String, Located<String>> read(
            ComposeInput.File file, Interpolation.Variables outside, Map<String, Located<String>> variables) {
        Cursor cursor = new Cursor(file);
        Interpolation.Variables visible = name -> {
            String value = outside.get(name);
            Located<String> earlier = variables.get(name);
            return value == null && earlier != null ? earlier.value() : value;
        };
        while (cursor.skipToStatement()) {
            SourceLine place = cursor.place();
            Matcher name = cursor.take(NAME);
            if (name == null) {
                errors.add(place, "this line does not set a variable", "write NAME=VALUE, with no space in the name");
                cursor.restOfLine();
                continue;
            }
            String value = name.group(2) == null ? outside.get(name.group(1)) : value(cursor, place, visible);
            if (value != null) {
                variables.put(name.group(1), new Located<>(value, place));
            }
        }
        return variables;
    }

    /** The format of docker run --env-file, in which quotes and dollar signs mean nothing. */
    static void readRaw(
            ComposeInput.File file, Interpolation.Variables outside, Map<String, Located<String>> variables) {
        Cursor cursor = new Cursor(file);
        while (cursor.skipToStatement()) {
            SourceLine place = cursor.place();
            List<String> pair = Splitter.on('=').limit(2).splitToList(cursor.restOfLine());
            String value = pair.size() == 2 ? pair.get(1) : outside.get(pair.get(0));
            if (value != null) {
                variables.put(pair.get(0), new Located<>(value, place));
            }
        }
    }

    private String value(Cursor cursor, SourceLine place, Interpolation.Variables visible) {
        char quote = cursor.peek();
        if (quote != '"' && quote != '\'') {
            String uncommented =
                    Splitter.on(" #").split(cursor.restOfLine()).iterator().next();
            return interpolation.expand(place, uncommented.stripTrailing(), visible);
        }
        String quoted = cursor.quoted();
        if (quoted == null) {
            errors.add(place, "the quote that opens here is never closed", "close it");
            return "";
        }
        return quote == '\'' ? quoted : interpolation.expand(place, unescaped(quoted), visible);
    }

    private static String unescaped(String text) {
        return ESCAPE.matcher(text).replaceAll(escape -> {
            int letter = ESCAPE_LETTERS.indexOf(escape.group(1));
            return Matcher.quoteReplacement(letter < 0 ? "$$" : ESCAPED.substring(letter, letter + 1));
        });
    }

    private static final class Cursor {
        private final String name;
        private final String text;
        private int at;
        private int line = 1;

        Cursor(ComposeInput.File file) {
            name = file.name();
            text = file.text().replace("\r\n", "\n");
        }

        SourceLine place() {
            return new SourceLine(name, line);
        }

        boolean skipToStatement() {
            Matcher ignored = IGNORED.matcher(text).region(at, text.length());
            while (ignored.find()) {
                moveTo(ignored.end());
            }
            return at < text.length();
        }

        char peek() {
            return at < text.length() ? text.charAt(at) : '\n';
        }

        @Nullable
        Matcher take(Pattern pattern) {
            Matcher matcher = pattern.matcher(text).region(at, text.length());
            if (!matcher.lookingAt()) {
                return null;
            }
            moveTo(matcher.end());
            return matcher;
        }

        String restOfLine() {
            int start = at;
            int end = text.indexOf('\n', at);
            moveTo(end < 0 ? text.length() : end);
            return text.substring(start, at);
        }

        /** Returns the text up to the closing quote, or null if the quote is not closed. */
        @Nullable
        String quoted() {
            char quote = peek();
            StringBuilder inside = new StringBuilder();
            int next = at + 1;
            while (next < text.length() && text.charAt(next) != quote) {
                if (text.charAt(next) == '\\' && next + 1 < text.length()) {
                    next++;
                    inside.append(text.charAt(next) == quote ? "" : "\\");
                }
                inside.append(text.charAt(next++));
            }
            moveTo(Math.min(next + 1, text.length()));
            return next < text.length() ? inside.toString() : null;
        }

        private void moveTo(int position) {
            line += CharMatcher.is('\n').countIn(text.substring(at, position));
            at = position;
        }
    }
}
